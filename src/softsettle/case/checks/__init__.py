"""The faults and warnings that lie between the tables of a case."""
