"""Backward recursions over wear and the remaining jobs, shared by bounds, proofs and policies."""
