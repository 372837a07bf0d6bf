from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import stats

from hybridopt import InputError, fit, load
from hybridopt.fitting import gamma
from tests.fitting.logs import SCALE, SHAPE, TIMES, long_rows, paths


def test_equals_plain_maximum_likelihood(fitted):
    gains = np.diff(paths()).ravel()
    shape, _, scale = stats.gamma.fit(gains, floc=0)
    found = fitted(long_rows(paths()), failure=5)
    assert (found.shape, found.scale) == pytest.approx((shape / 10, scale), rel=1e-4)
    assert found.log_likelihood == pytest.approx(
        stats.gamma.logpdf(gains, shape, scale=scale).sum()
    )
    assert found.mean_life == pytest.approx((5 / scale + 0.5) / (shape / 10), rel=1e-3)
    assert not found.warnings


@pytest.mark.slow
@pytest.mark.no_cover
def test_intervals_cover_at_their_stated_rate(fitted):
    covered, warned = [], 0
    for seed in range(120):
        times = np.random.default_rng(seed).uniform(1, 12, 13).cumsum().round(2)
        found = fitted(long_rows(paths(seed, times=times), times))
        pairs = ((SHAPE, found.shape_interval), (SCALE, found.scale_interval))
        covered.append([low < truth < high for truth, (low, high) in pairs])
        warned += bool(found.warnings)
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.05)
    assert warned <= 6


def layouts():
    wear, start = paths(), datetime(2026, 1, 20)
    rows, long = long_rows(wear), ("unit", "hours", "wear")
    yield "shuffled", [rows[i] for i in np.random.default_rng(0).permutation(len(rows))], long
    yield "newest first", rows[::-1], long
    yield "a column per unit", np.vstack([TIMES, wear]).T.tolist(), ["time", *"ABCDEF"]
    yield (
        "numbered tools",
        np.vstack([TIMES, wear]).T.tolist(),
        ["h", *(f"tool {n}" for n in range(6))],
    )
    yield "a row per unit", [TIMES, *wear], None
    yield "labelled rows", [[f"u{n}", *path] for n, path in enumerate(wear)], ["unit", *TIMES]
    yield (
        "times with units",
        [[f"u{n}", *p] for n, p in enumerate(wear)],
        ["id", *(f"{t} h" for t in TIMES)],
    )
    yield (
        "timestamps",
        [[u, start + timedelta(hours=int(t)), w] for u, t, w in rows],
        ("id", "date", "wear"),
    )
    yield "falling", [[u, t, round(12 - w, 6)] for u, t, w in rows], ("id", "hours", "thickness")
    yield "offset", [[u, t + 500, round(w + 3, 6)] for u, t, w in rows], long
    yield "repairs", [["u", 130 * int(u[1]) + t, w] for u, t, w in rows], long
    yield "meter reset", [["u", t, w] for _, t, w in rows], long
    yield (
        "merged cells",
        [[u * (t == 0), t, w] for u, t, w in [(u, int(t), w) for u, t, w in rows]],
        long,
    )
    yield "sloppy names", [[u.upper() if t % 20 else u, t, w] for u, t, w in rows], long
    yield "units in cells", [[u, f"{t} h", f"{w:.6f} mm"] for u, t, w in rows], long
    yield "serial dates", [[u, 46000 + t / 24, w] for u, t, w in rows], ("id", "date", "wear")
    yield "unnamed units", rows, ("path", "hours", "wear")
    yield (
        "thousands",
        [[u, t / 1000, w] for u, t, w in rows],
        ("unit", "Thousands of hours", "wear"),
    )
    yield (
        "two header rows",
        [["", *"ABCDEF"], *np.vstack([TIMES, wear]).T.tolist()],
        ["hours", "wear"],
    )
    yield "read twice", rows + rows[:5], long


@pytest.mark.parametrize(
    ("rows", "header"), [pytest.param(*each, id=name) for name, *each in layouts()]
)
@pytest.mark.slow
def test_the_same_fit_however_the_log_is_kept(fitted, rows, header):
    clean, found = fitted(long_rows(paths())), fitted(rows, header)
    assert (found.shape, found.scale) == pytest.approx((clean.shape, clean.scale), rel=1e-4)


def test_warns_of_a_unit_read_once(fitted):
    rows = long_rows(paths())
    rows[5][0] = "mistyped"
    found = fitted(rows)
    assert found.counts["read_once"] == 1
    assert any("read only once: 1" in note for note in found.notes)


def test_says_what_it_met(fitted):
    rows = long_rows(paths())
    rows[3][2], rows[4][2] = "", "n/a"
    rows[20][2] = rows[19][2]
    rows[33][2] = rows[32][2] - 0.01
    for row in rows[-4:]:
        row[2] -= 3
    found = fitted(rows)
    counts = {key: found.counts[key] for key in ("missing", "unchanged", "decreases", "repairs")}
    assert counts == {"missing": 2, "unchanged": 1, "decreases": 1, "repairs": 1}
    assert len(found.notes) == 4
    assert found.shape * found.scale == pytest.approx(SHAPE * SCALE, rel=0.15)


@pytest.mark.parametrize("model", ["auto", "steady"])
def test_warns_when_wear_speeds_up(fitted, model):
    assert "not steady" in fitted(long_rows(paths() ** 2), model=model).warnings[0]


def test_failure_of_a_falling_measure_counts_from_new(fitted):
    found = fitted([[u, t, round(12 - w, 6)] for u, t, w in long_rows(paths())], failure=4)
    assert (found.new_level, found.failure) == (12, 8)


def test_pasted_block_and_named_log_give_the_same_component(fitted, tmp_path):
    block = fitted(long_rows(paths()), failure=5).to_toml()
    jobs = 'time_unit = "minutes"\njobs = [{ duration = 1 }]\n'
    (tmp_path / "m.toml").write_text(jobs + block)
    (pasted,) = load(tmp_path / "m.toml").components
    (named,) = load(tmp_path / "m.toml", {"components.log": "log.csv"}).components
    assert (60 * named.shape, named.scale) == pytest.approx((pasted.shape, pasted.scale), rel=1e-5)


@pytest.mark.parametrize(
    ("rows", "header", "message"),
    [
        ([["u", t, t] for t in TIMES], ("unit", "hours", "wear"), "constant pace"),
        ([["u", 0, 0], ["u", 1, 1]], ("unit", "hours", "wear"), "at least 3"),
        (long_rows(paths()), ("a", "b", "c"), "which column holds the time"),
        ([[*row, row[0]] for row in long_rows(paths())], ("x", "hours", "wear", "q"), "the unit"),
        ([*long_rows(paths()), ["u", 1, "worn"]], ("unit", "hours", "wear"), "row 80.*'worn'"),
    ],
)
def test_bad_logs(fitted, rows, header, message):
    with pytest.raises(InputError, match=message):
        fitted(rows, header)


def test_too_many_readings_are_refused(tmp_path):
    (tmp_path / "log.csv").write_text("time,wear\n" + "1,1\n" * 2_100_000)
    with pytest.raises(InputError, match="limit of 2,000,000 readings"):
        fit(tmp_path / "log.csv")


def test_missing_extra_gives_the_install_command(fitted, monkeypatch):
    monkeypatch.setattr(gamma, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install ".\[fit\]"'):
        fitted(long_rows(paths()))
