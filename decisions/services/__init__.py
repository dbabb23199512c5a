"""What pages and the API both do."""
