"""What uncertain soil parameters do to a forecast and to a design."""
