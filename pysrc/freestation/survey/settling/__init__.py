"""What the input leaves open is settled here, before anything is solved: from the data, or else by a question."""
