"""The national hazard grid: importing it, storing it, and looking nodes up."""
