"""Bayesian networks: what a tree cannot say."""
