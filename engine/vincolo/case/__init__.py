"""A case: its shape, and how it is read and written."""
