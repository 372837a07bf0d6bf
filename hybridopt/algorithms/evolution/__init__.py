"""The hybrid's generations: `exactly` where costs are exact on a lone machine, else `simulated`."""
