"""Search on exact costs, for a single plain machine without simulation. Read oracle.py first."""
