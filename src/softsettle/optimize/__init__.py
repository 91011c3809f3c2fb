"""Grid search, and the beam-and-pile study."""
