"""The search in a shop: several machines, calendars, changeovers and money."""
