"""Compiles the rules into a graph, and computes each value as a column with one entry for each row."""
