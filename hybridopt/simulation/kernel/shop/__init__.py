"""The kernel for a shop: several machines, calendars, changeovers and money."""
