"""Formulas and quantities: one parse gives the unit check, the number and the typeset line."""
