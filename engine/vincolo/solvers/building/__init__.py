"""The plan geometry of a building. Walls, rooms and piers are numbered from 1, in the order of their lists."""
