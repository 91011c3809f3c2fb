"""Rows of piles: elastic bars that are tied to the ground by springs which can slip."""
