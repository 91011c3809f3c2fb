"""What acts on the ground, one file each. `registry` lists those of a case."""
