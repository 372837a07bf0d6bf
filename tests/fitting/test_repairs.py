import logging

import numpy as np
import pytest

from tests.fitting.logs import SCALE, SHAPE, long_rows, paths

HEADER = ("hours", "wear", "event")


def serviced(left=(0.2, 0.5), count=60, kept="before", word="service"):
    """One machine, maintained after every sixth reading. `kept` says which readings the log has."""
    rng, rows, wear = np.random.default_rng(0), [[0, 0, ""]], 0.0
    for number in range(1, 6 * count + 4):
        time, wear = 10 * number, wear + rng.gamma(10 * SHAPE, SCALE)
        before = round(wear, 5)
        if number % 6:
            rows.append([time, before, ""])
            continue
        wear *= rng.uniform(*left)
        after = round(wear, 5)
        rows += {
            "before": [[time, before, word]],
            "after": [[time, after, word]],
            "both": [[time, before, ""], [time, after, word]],
            "both marked": [[time, before, word], [time, after, word]],
            "own row": [[time, before, ""], [time, "", word]],
        }[kept]
    return rows


@pytest.mark.parametrize("kept", ["before", "after", "both", "both marked", "own row"])
@pytest.mark.slow
def test_an_event_column_gives_the_repairs(fitted, kept):
    found = fitted(serviced(kept=kept), HEADER)
    assert found.counts["repairs"] == found.counts["recorded"] == 60
    assert found.component["repair"] == pytest.approx([0.2, 0.5], abs=0.06)
    assert found.shape * found.scale == pytest.approx(SHAPE * SCALE, rel=0.05)


def test_newest_first(fitted):
    rows = serviced(kept="both")
    assert fitted(rows[::-1], HEADER).component == fitted(rows, HEADER).component


def test_a_repair_too_slight_to_see_is_known_from_its_record(fitted):
    found = fitted(serviced(left=(0.95, 0.95), kept="before", count=20), HEADER)
    assert found.counts["repairs"] == 20
    assert np.mean(found.component["repair"]) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("header", "word"),
    [("maintained", "x"), ("maintenance", "tool"), ("Remarks", "new insert"), ("action", "vaihto")],
)
def test_ways_to_record_a_replacement(fitted, header, word):
    found = fitted(serviced(left=(0, 0), word=word, count=12), ("hours", "wear", header))
    assert (found.counts["recorded"], found.component["repair"]) == (12, [0, 0])


def test_entries_that_are_no_work_are_named(fitted, caplog):
    rows = serviced(count=12)
    rows[2][2], rows[3][2] = "inspection", "service due"
    with caplog.at_level(logging.INFO, "hybridopt"):
        assert fitted(rows, HEADER).counts["recorded"] == 12
    assert "took 'service' there as a repair, but not 'inspection'" in caplog.text


def test_a_repair_that_was_not_recorded_is_still_found(fitted):
    rows = serviced(left=(0, 0), count=12)
    rows[6][2] = ""
    counts = fitted(rows, HEADER).counts
    assert (counts["repairs"], counts["recorded"]) == (12, 11)


def test_figures_under_a_header_that_speaks_of_change_are_no_events(fitted):
    assert fitted(long_rows(paths()), ("unit", "service hours", "change")).counts["repairs"] == 0


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_slipped_decimal_point_is_skipped(fitted, factor):
    rows = long_rows(paths())
    rows[21][2] *= factor
    found, without = fitted(rows), fitted(rows[:21] + rows[22:])
    assert (found.counts["strays"], found.counts["repairs"]) == (1, 0)
    assert found.component == without.component


def test_a_drop_that_soon_comes_back_is_no_repair(fitted):
    times = np.arange(0, 1000, 10)
    wear = paths(units=3, times=times)
    wear[:, 50:55] -= [8, 6, 4, 2, 1]
    assert fitted(long_rows(wear, times)).counts["repairs"] == 0


def test_repairs_are_found_under_noise(fitted):
    rng = np.random.default_rng(0)
    wear = np.tile(np.arange(30) / 30, 8) + rng.normal(0, 0.05, 240)
    assert fitted(long_rows(wear[None], np.arange(240))).counts["repairs"] == 7


@pytest.mark.parametrize("header", ["status", "service"])
def test_a_state_of_the_whole_unit_is_no_event(fitted, header):
    rows = [[*row, "refurbished" if row[0] == "u1" else ""] for row in long_rows(paths())]
    assert fitted(rows, ("unit", "hours", "wear", header)).counts["repairs"] == 0


def test_new_on_a_first_reading_is_no_repair(fitted):
    rows = [[*row, "" if row[1] else "new"] for row in long_rows(paths())]
    assert fitted(rows, ("unit", "hours", "wear", "remarks")).counts["repairs"] == 0


def test_a_partial_repair_is_found_under_slight_noise(fitted):
    times = np.arange(400)
    wear = paths(units=1, times=times) + np.random.default_rng(0).normal(0, 0.01, 400)
    wear[:, 200:] -= 2.5
    assert fitted(long_rows(wear, times)).counts["repairs"] == 1


def test_repairs_that_were_taken_for_noise_bring_a_warning(fitted):
    times = np.arange(60)
    wear = 3 * times - 60 * (times // 35) + np.sin(times)
    found = fitted(long_rows(wear[None], times), repair_drop=99)
    assert any("more than noise explains" in warning for warning in found.warnings)
