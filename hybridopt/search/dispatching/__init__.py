"""The dispatching rule for a shop: list scheduling by apparent tardiness cost with setups."""
