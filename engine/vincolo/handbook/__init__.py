"""The handbook, which is generated from the rules alone."""
