"""The parts that algorithms are built from: fast oracles, moves and local search."""
