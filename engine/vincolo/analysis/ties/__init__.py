"""Sizes the ties of a structure: `sizing.size_ties` proposes the least that meet a target."""
