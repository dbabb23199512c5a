"""Fault trees whose basic events are rated by the panel or known."""
