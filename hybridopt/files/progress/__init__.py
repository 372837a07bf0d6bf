"""The table that the shop fills in, a row per finished job."""
