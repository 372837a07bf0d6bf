"""Job tables, from a plain list of durations to an export with its table of products."""
