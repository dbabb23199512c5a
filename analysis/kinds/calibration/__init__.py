"""Calibration: how well experts judge what is known, and their pooled view of what is not."""
