"""Settlement of soft clay under fills and buildings, and the cheapest foundation that can live with it."""
