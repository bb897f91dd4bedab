"""Spreadsheets and text tables, read as offices save them."""
