"""From the last plan to the next, when jobs have come and gone. Read replan.py first."""
