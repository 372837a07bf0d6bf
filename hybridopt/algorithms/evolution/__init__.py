"""The hybrid's evolution: a small population, in which every plan is improved by a search.

`exactly` serves a single plain machine whose costs are exact, and `simulated` any other problem.
Read `exactly` first. A *founder* is a plan that is built anew, and the *leader* is the best plan.
"""
