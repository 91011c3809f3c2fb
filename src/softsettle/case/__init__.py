"""The validated, immutable description of a job."""
