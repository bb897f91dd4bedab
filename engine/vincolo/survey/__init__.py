"""The survey of a building: its lists from a DXF plan, and its plans and elevations as SVG."""
