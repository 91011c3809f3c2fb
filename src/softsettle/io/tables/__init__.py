"""Tables as people save them. Start from `table.read_table`."""
