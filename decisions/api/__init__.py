"""Hazards and the record, for other systems."""
