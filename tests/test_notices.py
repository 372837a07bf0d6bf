import logging
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Barrier

from hybridopt import solve
from hybridopt.notices import Notice, muted, note, warn, with_notices
from tests.cases import paper


@dataclass
class Answer:
    notices: tuple = ()


def test_a_warning_is_on_the_result_and_in_the_log(caplog):
    result = solve(paper(), "rule", population=4)
    [notice] = result.notices
    assert (notice.level, caplog.messages) == ("warning", [notice])
    assert "population is ignored" in notice


def test_notes_are_collected_whatever_the_loggers_level(caplog):
    caplog.set_level(logging.ERROR, "hybridopt")
    answer = with_notices(lambda: note("%d%% done", 5) or Answer())()
    assert (answer.notices, caplog.messages) == (("5% done",), [])


def test_only_the_muted_level_is_dropped():
    @with_notices
    def work():
        with muted("note"):
            note("read")
            warn("odd")
        note("done")
        return Answer()

    assert work().notices == ("odd", "done")


def test_threads_keep_their_notices_apart():
    both_begun = Barrier(2)

    @with_notices
    def work(name):
        both_begun.wait()
        note(name)
        both_begun.wait()
        return Answer()

    with ThreadPoolExecutor(2) as pool:
        assert [each.notices for each in pool.map(work, "ab")] == [("a",), ("b",)]


def test_a_notice_keeps_its_level_between_processes():
    assert pickle.loads(pickle.dumps(Notice("odd", "warning"))).level == "warning"
