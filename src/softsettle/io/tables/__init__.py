"""Tables as people save them. Start from `finding.read_table`."""
