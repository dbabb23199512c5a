"""Undetected rail breaks, against how often the rails are inspected."""
