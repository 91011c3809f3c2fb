"""From laboratory and field data to parameters."""
