"""Logs that are easily misread."""

import logging

import pytest

from hybridopt import InputError, fit, load
from tests.cases import DATA
from tests.fitting.logs import long_rows, paths

LOGS = DATA / "logs"


def test_thousands_of_hours():
    found = fit(LOGS / "thousands.csv", failure=0.5)
    assert (found.mean_life, found.time_unit) == (pytest.approx(5200, rel=0.02), "hours")


def test_thousands_of_hours_in_a_model():
    (part,) = load(LOGS / "thousands.toml").components
    assert part.failure / (part.shape * part.scale) == pytest.approx(5200, rel=0.02)


def test_units_that_were_each_read_once():
    with pytest.raises(InputError, match="each of its 30 units was read only once"):
        fit(LOGS / "one-reading-each.csv")


def test_units_read_once_are_fitted_from_a_known_start():
    found = fit(LOGS / "one-reading-each.csv", new=0)
    assert found.shape * found.scale == pytest.approx(0.08, rel=0.05)


def test_a_column_that_numbers_the_rows_is_no_unit(fitted):
    rows = [[number, t, w] for number, (_, t, w) in enumerate(long_rows(paths(units=1)))]
    assert fitted(rows, ("id", "hours", "wear")).counts["units"] == 1


def test_unit_numbers_are_not_wear():
    found = fit(LOGS / "unit-as-wear.csv", time="c2")
    assert (found.counts["units"], found.shape * found.scale) == (5, pytest.approx(0.1, rel=0.1))


def test_a_guessed_unit_is_announced(caplog):
    with caplog.at_level(logging.INFO, "hybridopt"):
        assert fit(LOGS / "one-candidate.csv").counts["units"] == 4
    assert "'path' as unit" in caplog.text
    assert "by its values" in caplog.text


def test_a_late_start():
    found = fit(LOGS / "late-start.csv", failure=0.6)
    assert found.mean_life == pytest.approx(55, rel=0.02)
    assert any("starts at time 100" in note for note in found.notes)


def test_noise_is_no_repair():
    found = fit(LOGS / "noise-as-repair.csv", failure=0.3)
    assert (found.counts["repairs"], found.model) == (0, "steady")
    assert found.mean_life == pytest.approx(25, rel=0.05)


def test_run_in():
    assert fit(LOGS / "run-in.csv", failure=60).mean_life == pytest.approx(3.1, abs=0.15)


def test_two_header_rows():
    found = fit(LOGS / "two-header-rows.csv", wear=["Flank Insert 1", "Flank Insert 2"])
    assert found.to_dict() == fit(LOGS / "two-header-rows.csv").to_dict()


def test_units_that_differ():
    assert fit(LOGS / "units-differ.csv", failure=0.8).life_sd == pytest.approx(19, rel=0.1)


def test_a_model_says_that_it_took_cycles_for_hours(tmp_path, caplog):
    overrides = {"components.log": str(LOGS / "late-start.csv")}
    with caplog.at_level(logging.INFO, "hybridopt"):
        load(LOGS / "thousands.toml", overrides)
    assert "took its times to be hours" in caplog.text
