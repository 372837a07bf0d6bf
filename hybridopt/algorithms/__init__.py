"""Search algorithms: one file each, one signature, one registry."""
