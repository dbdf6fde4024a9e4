"""A survey as measured: each set-up is placed on what is known by then, and later sights check it."""
