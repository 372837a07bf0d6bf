"""Plans in files: as JSON, as a table, and as a work list for each machine."""
