"""Finding what each column of a table holds, by its header and its values.

Every kind of table is read with this one matcher. Read `matcher` first: each column makes a scored
claim to the roles that it could have, and the strongest claims win. `roles` lists the roles,
`phrases` reads a header by the words in `vocabulary`, and `values` describes a column's cells.
"""
