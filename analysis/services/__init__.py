"""What pages, the API, workers and the demo do to analyses and runs."""
