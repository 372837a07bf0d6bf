"""What wear brings in the long run, which is what the search charges for it at a checkpoint."""

import numpy as np

from hybridopt.kernel.shop.layout import Shop
from hybridopt.problem import Floats
from hybridopt.search.candidate import Candidate
from hybridopt.search.lookahead import mean_wear
from hybridopt.search.shop.sample import ShopSample
from hybridopt.search.shop.simulator import ShopSimulator

_FASTER = 1.3
_TINY = 1e-9


def wear_prices(simulator: ShopSimulator, plan: Candidate, sample: ShopSample) -> Floats:
    """As `Tails.prices`."""
    parts = simulator.shop.parts
    downtime, money = (
        _per_life(simulator, counting, plan, sample)[parts["number"]]
        for counting in (simulator.counting_downtime(), simulator.counting_maintenance())
    )
    longest = np.maximum(parts["preventive_time"], parts["corrective_time"])
    already_charged = parts["preventive_cost"]  # as the wear arises
    return np.column_stack([downtime.clip(0, longest), (money - already_charged).clip(0)])


def _per_life(
    simulator: ShopSimulator, counting: Shop, plan: Candidate, sample: ShopSample
) -> Floats:
    """[component]: from making it wear somewhat faster, on every machine one at once."""
    shop, steps = simulator.problem.shop, simulator.steps(plan)
    usual = simulator.costs(counting, [plan], sample)[0].mean(1)
    more = np.zeros(len(shop.machine_of_part))
    for place in range(max(map(len, shop.parts))):
        faster = [parts[place] for parts in shop.parts if place < len(parts)]
        growth = counting.growth.copy()
        growth[:-1, faster] *= np.cbrt(_FASTER)
        costs = simulator.costs(counting._replace(growth=growth), [plan], sample)[0].mean(1)
        more[faster] = (costs - usual)[shop.machine_of_part[faster]]
    is_run = steps["machine"][:, None] == shop.machine_of_part
    used = (mean_wear(simulator.problem)[plan.order] * is_run).sum(0)
    return more / ((_FASTER - 1) * used + _TINY)
