"""Timed fault trees: which fault must be repaired first, and how long it may wait."""
