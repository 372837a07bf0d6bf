import pytest

from hybridopt import fit

pytest.importorskip("surpyval")


@pytest.fixture
def fitted(tmp_path):
    def fitted(rows, header=("unit", "hours", "wear"), **options):
        lines = (",".join(map(str, row)) for row in ([header] if header else []) + list(rows))
        (tmp_path / "log.csv").write_text("\n".join(lines))
        return fit(tmp_path / "log.csv", **options)

    return fitted
