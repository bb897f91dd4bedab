"""The result of an assessment: its steps, diagnostics, findings, figures and conclusion."""
