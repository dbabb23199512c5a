"""What pages, the API and the demo do to studies. Each rule lives here once."""
