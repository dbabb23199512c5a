"""The risk methods. Nothing here imports Django."""
