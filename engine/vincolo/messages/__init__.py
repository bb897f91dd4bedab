"""Errors, warnings and other messages as data, and their wording in Italian and English."""
