"""Dispatching rules, which give a first plan without any search. Read first_plan.py first."""
