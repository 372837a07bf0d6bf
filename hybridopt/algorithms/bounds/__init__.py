"""Lower bounds on the objective of every plan. docs/method.md says why each is valid."""
