"""Fitting a model of wear to readings. Read `findings.py` first: it calls each step in turn.

A *unit* is one thing that was measured again and again, and a *history* is its readings from one
repair to the next. An *interval* lies between two readings, and its *gain* is the wear that it
added. A *level* is a reading, negated if readings fall, so that levels always rise.
"""
