"""Driving the solver, and recording gauges and fields as it goes."""
