"""The hybrid's generations: on a lone machine `exactly` or `simulated`, and else `in_shop`."""
