"""HTML laid out as PDF/A by WeasyPrint."""
