"""Laboratory data and readings."""
