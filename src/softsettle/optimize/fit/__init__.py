"""Back-analysis: the most probable parameters, given readings, and the forecast that follows."""
