"""Reading job tables, from a plain list of durations to an export with its table of products.

Read `reading` first. `source` has the keys that the model gives, and an export then passes through
three stages. First, `export` works out what the table is, and gathers questions for the user:

1. `sheets` finds the table and `reshaping` brings it to a row per operation.
2. `columns` gives each column its field, by `headers` and `evidence`, and makes a `field_table`.
3. `products` finds the table of products, and `status` sets aside the rows that are not to do.
4. `doubts` asks about the columns, and `rows` finds each row's order and operation.

Second, the figures are read in the unit that `units` settles:

5. `cells` reads each row, with `times`, `machines` and `priorities`.
6. `steps` fills the row in from its product, and `durations` works out how long it takes.
7. `operations` links each order's steps, which `reading` then turns into jobs.

Last, `notices` tells the user how the table was read.
"""
