"""Fitted lives beside those that other people's logs show."""

from pathlib import Path

import numpy as np

from benchmarks.measuring import table
from hybridopt import fit

LEVELS = {
    "AlloyA.csv": (1.0, 1.1, 1.25),
    "phm2010_c1_wear.csv": (80, 100, 150),
    "GaAsLaser.csv": (3, 6),
    "nasa_milling_labels.csv": (0.4,),
}


def measure(folder: Path) -> str:
    header = (
        "Log", "Level", "Observed life (s.d.)", "Model", "Fitted", "From the increments alone",
        "Steady fit",
    )  # fmt: skip
    rows = [_row(folder / "wear" / name, level) for name, own in LEVELS.items() for level in own]
    return table(header, rows)


def _row(log: Path, level: float) -> list[str]:
    chosen, steady = fit(log, failure=level), fit(log, failure=level, model="steady")
    found, seen = chosen.findings, chosen.observed_lives
    lives = [
        (np.mean(seen), np.std(seen, ddof=1)),
        (chosen.mean_life, chosen.life_sd),
        found.selection.process.life(found.start, found.failure),
        (steady.mean_life, steady.life_sd),
    ]
    observed, *fitted = (f"{mean:,.4g} ({deviation:.3g})" for mean, deviation in lives)
    model = " and ".join(key for key in ("curve", "variation") if key in chosen.component)
    return [log.stem, f"{level:g}", observed, model or "steady", *fitted]
