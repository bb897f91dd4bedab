"""Reading and writing files, TOML that knows its lines, and the limits on size."""
