"""What went wrong at a station: try the mistakes that people make, solve again under each, and rank them."""
