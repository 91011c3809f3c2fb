"""What a client asks of a run: residual settlement, the least surcharge, and its accuracy."""
