"""Writing a first model around a planner's own files, as `init --jobs` does. Read `draft` first."""
