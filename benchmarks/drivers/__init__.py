"""Each driver runs a `job.Job` in one program, and gives its timing and its answers."""
