"""What the shop has done so far, and the problem that is left."""
