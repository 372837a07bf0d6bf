import pytest

from hybridopt import load
from hybridopt.files.tables.headers import parse_header


@pytest.mark.parametrize(
    ("text", "multiple"),
    [
        ("Thousands of hours", 1e3),
        ("time (thousand hours)", 1e3),
        ("time in thousands of hours", 1e3),
        ("age (1000 h)", 1e3),
        ("age [x1000 h]", 1e3),
        ("age (1,000s of hours)", 1e3),
        ("age (×10³ h)", 1e3),
        ("t / 10^4 h", 1e4),
        ("hours x 1000", 1e3),
        ("Hours (thousands)", 1e3),
        ("Hours (1000s)", 1e3),
        ("kilohours", 1e3),
        ("time_kh", 1e3),
        ("时间(千小时)", 1e3),
        ("duration (1/100 h)", 0.01),
        ("duration (0.1 h)", 0.1),
        ("duration in tenths of an hour", 0.1),
        ("time (h)", 1),
    ],
)
def test_multiples_of_an_hour(text, multiple):
    header = parse_header(text)
    assert (header.time_unit, header.multiple) == ("hours", multiple)


@pytest.mark.parametrize("text", ["1000 h", "wear at 100 h", "Millions of Cycles", "Mill K hours"])
def test_what_is_no_multiple_of_a_time(text):
    assert parse_header(text).multiple == 1


@pytest.mark.parametrize("header", ["job,duration (1/100 h)", "job,duration\n,(1/100 h)"])
def test_durations_in_hundredths(tmp_path, header):
    (tmp_path / "jobs.csv").write_text(f"{header}\nA,150\nB,25\n")
    (tmp_path / "m.toml").write_text('time_unit = "minutes"\njobs = "jobs.csv"')
    assert [job.duration for job in load(tmp_path / "m.toml").jobs] == pytest.approx([90, 15])
