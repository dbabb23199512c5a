"""Units and the risk matrix, with no Django."""
