"""How far a result can be trusted, which mistakes we know, and how each is put right."""
