"""What the report says, and in what order. It reads the trace, and computes no engineering value."""
