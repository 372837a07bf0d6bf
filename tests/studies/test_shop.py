import pytest

from hybridopt import study

MODEL = """
objective = "makespan"
machines = [{ name = "A" }, { name = "B" }]
setups = { default = 0 }
jobs = [{ duration = { A = 2 }, family = "x" }, { duration = { A = 1, B = 4 }, family = "y" }]
"""


@pytest.mark.slow
def test_a_study_varies_a_shops_keys_and_records_the_machines(tmp_path):
    (tmp_path / "model.toml").write_text(MODEL)
    (tmp_path / "study.toml").write_text('model = "model.toml"\n[grid]\nsetups.default = [0.5, 5]')
    quick, slow = study(tmp_path / "study.toml", tmp_path / "out", workers=1).results[:2]
    assert (quick["objective"], quick["machines"]) == (3.5, "A, A")
    assert (slow["objective"], slow["machines"]) == (4, "A, B")
