"""The search for a machine that does not wear."""
