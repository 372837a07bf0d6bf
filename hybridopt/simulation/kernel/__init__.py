"""The kernel: the rules of `hybridopt.simulation` again, compiled by Numba for the search.

Tests hold it to those rules, scenario by scenario. It allocates nothing: `search.compiled` lays the
problem out in arrays, as each package's `layout` describes, and calls the functions that are marked
`@entry`.

It simulates 32 scenarios side by side in the processor's vector registers. Each scenario has a
*lane*, and the 32 are a *block*. Time is counted in *ticks*, chosen so that the problem's times are
whole numbers, and wear as a share of the failure level.

Read `shop` first: it simulates and anneals any plan. `routings`, `blocks` and `critical` are faster
searches for special cases without wear. `moves` draws the moves of both annealings. The other
modules adapt Numba, and need no reading to change a rule.
"""
