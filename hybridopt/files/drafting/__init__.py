"""What `init --jobs` does: a first model around a planner's own files."""
