"""The report as HTML, through the Jinja templates."""
