"""Bayesian networks of nodes with several states."""
