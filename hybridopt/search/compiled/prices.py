"""What wear brings in the long run, which is what a search charges where it does not play it."""

import numpy as np

from hybridopt.model import Floats
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.sample import Sample
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.search.lookahead import mean_wear

_FASTER = 1.3
_TINY = 1e-9


def wear_prices(simulator: Simulator, plan: Candidate, sample: Sample) -> Floats:
    """Return the downtime and the money per life used, as in `Tails`."""
    parts = simulator.parts
    downtime, money = (
        _per_life(counting, plan, sample)[parts["number"]]
        for counting in (simulator.counting_downtime(), simulator.counting_maintenance())
    )
    longest = np.maximum(parts["preventive_time"], parts["corrective_time"])
    already_charged = parts["preventive_cost"]  # as the wear arises
    return np.column_stack([downtime.clip(0, longest), (money - already_charged).clip(0)])


def _per_life(counting: Simulator, plan: Candidate, sample: Sample) -> Floats:
    """Find each component's price by making it wear somewhat faster, on all machines at once."""
    shop, machines = counting.problem.shop, counting.schedule(plan).places["machine"]
    usual = counting.costs([plan], sample)[0].mean(1)
    more = np.zeros(len(shop.machine_of_part))
    for place in range(max(map(len, shop.parts))):
        faster = [parts[place] for parts in shop.parts if place < len(parts)]
        growth = counting.growth.copy()
        growth[:-1, faster] *= np.cbrt(_FASTER)
        costs = counting.variant(growth=growth).costs([plan], sample)[0].mean(1)
        more[faster] = (costs - usual)[shop.machine_of_part[faster]]
    is_run = machines[: len(plan.order), None] == shop.machine_of_part
    used = (mean_wear(counting.problem) * is_run).sum(0)
    return more / ((_FASTER - 1) * used + _TINY)
