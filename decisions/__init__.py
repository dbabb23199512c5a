"""Hazards, the risk matrix, and the record: what a study decides from its results."""
