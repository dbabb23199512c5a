"""Timed stochastic Petri nets as data, and their simulation. Nothing here knows of rails."""
