"""All set-ups in one least-squares adjustment, and the mistake that spoils it."""
