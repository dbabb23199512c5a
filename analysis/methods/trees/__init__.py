"""Trees of events and gates: the model, edits to it, and its solvers."""
