"""The search where plans must be simulated, on the compiled kernel."""
