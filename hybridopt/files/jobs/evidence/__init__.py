"""What the values of a job table say about its columns, beyond what their headers do.

Each `weigh_` function in `names` and `times` revises the claims to some roles, and gives its
reason. `columns` calls them in order. Read `measures` first, which they are written in.
"""
