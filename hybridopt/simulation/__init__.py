"""The model's rules in plain NumPy: the one statement of what a plan does."""
