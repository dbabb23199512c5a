"""What the two kinds of track safety share: a hazardous state that inspections end, simulated plan by plan."""
