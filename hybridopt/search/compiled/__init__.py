"""The searches that run on the compiled kernel: for shops, and wherever wear must be simulated.

Read `improvement` first: it picks the search for a problem. `annealing` serves any problem, on
*samples* of scenarios. `block_search`, `tabu_search` and `routing_search` are faster special cases
without wear. A *sweep* tries moves around every job, a *cooling* is one annealing's run of sweeps,
and `schedules` says which coolings a search uses. `tables` and `simulator` put a problem to the
kernel, and `oracle` is the fast evaluator by which plans are compared.
"""
