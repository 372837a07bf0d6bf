"""The kernel for any problem: it simulates plans on a sample, and tries moves on them.

Read `simulate` first, with its two halves `wear` and `timing`, and with `layout` beside it.

The rest prices a move without simulating the whole plan again. The plan's states are kept, and the
changed plan is a *trial*. Its *reach* is the few jobs near the change, along their machines and
along `after`. A *replay* simulates only those again, from the kept states, and the *cost-to-go*
estimates what the change does to all later jobs. In a *race*, trial and plan meet the same blocks
of scenarios, one after another, until the trial has clearly won or lost. `gradient` compares two
limits by the same replays.
"""
