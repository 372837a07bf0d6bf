"""Lower bounds on the objective. Read with_wear.py first; docs/method.md says why each is valid."""
