"""Building and changing job orders, whatever values them."""
