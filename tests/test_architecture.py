import ast
import re
from collections import Counter

import pytest

import hybridopt
from tests.cases import ROOT

SOURCES = sorted((ROOT / "hybridopt").rglob("*.py"))

# Each may import only from those before it, as in docs/architecture.md.
LAYERS = [
    "version", "errors", "context", "notices", "cancelling", "outputs", "processes", "model",
    "simulation", "evaluation", "search", "formulation", "algorithms", "advice", "fitting", "files",
    "report", "studies", "app", "cli", "__main__", "__init__",
]  # fmt: skip


def test_imports_point_one_way():
    for path in SOURCES:
        layer = LAYERS.index(path.relative_to(ROOT / "hybridopt").parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hybridopt"):
                assert LAYERS.index(node.module.split(".")[1]) <= layer, (path, node.module)


def test_every_public_name_resolves():
    assert all(getattr(hybridopt, name) for name in hybridopt.__all__)


def test_only_its_degradation_reads_a_components_law_of_wear():
    law = re.compile(r"\b(component|part)\.(shape|scale|rate|failure|curve|variation)\b")
    readers = [path.name for path in SOURCES if law.search(path.read_text(encoding="utf-8"))]
    assert readers == ["component.py"]


def test_only_the_completion_rule_and_its_compiled_copy_ask_whether_the_stop_counts():
    test = re.compile(r"\bif [\w. ]*includes_stop")
    asking = [path.name for path in SOURCES if test.search(path.read_text(encoding="utf-8"))]
    assert asking == ["completion.py", "timing.py"]


@pytest.mark.slow
def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
