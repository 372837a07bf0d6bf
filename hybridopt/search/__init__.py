"""What algorithms are built from: oracles, moves and local search. Read oracle.py first."""
