"""Text, TOML, units, limits and validation; tables as people save them; safe writing."""
