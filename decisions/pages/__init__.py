"""The portfolio, the register and the record."""
