"""The hybrid's generations: `exactly` where costs are exact, and `simulated` elsewhere."""
