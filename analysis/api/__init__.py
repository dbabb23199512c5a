"""The REST API for analyses and runs."""
