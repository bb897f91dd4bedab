"""What a filed PDF carries so that it can be verified, and how its pages are read."""
