"""Intrusion of derailed units into the adjacent track."""
