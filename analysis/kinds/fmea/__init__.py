"""Failure modes and effects analysis, ranked by fuzzy TOPSIS."""
