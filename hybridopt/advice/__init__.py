"""What to do now, given the wear just measured. Read advise.py first."""
