"""A steel portal pier and its piles, designed as one system (Matsuo, Demura & Sugai 1989)."""
