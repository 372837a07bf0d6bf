"""The questions that a job table leaves open: `times` on durations, and `columns` on the rest."""
