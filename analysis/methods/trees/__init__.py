"""Fault trees: their model, their solvers and their cut sets."""
