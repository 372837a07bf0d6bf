"""Solving the MIP in a process of its own.

Model building and presolve heed neither time limits nor Ctrl-C, and Pyomo redirects the whole
process's output while HiGHS runs. A child process can be stopped, and disturbs no other thread.
"""

import _thread
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from hybridopt.formulation.solution import MipSolution
from hybridopt.model import Plan, Problem
from hybridopt.search.clock import Clock

_GRACE_SECONDS = 0.7


@dataclass(frozen=True)
class MipTask:
    """What the child process is asked to solve, and how."""

    problem: Problem
    start: Sequence[str] | Plan
    clock: Clock
    formulation: str = "auto"
    solver: str = "highs"
    options: Mapping[str, Any] = field(default_factory=dict)


def solve_isolated(task: MipTask, on_wait: Callable[[], None]) -> tuple[MipSolution, bool]:
    """Solve in a child process. Return the solution, and whether Ctrl-C cut the solver short."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-m", __name__]
    pipe, interrupted = subprocess.PIPE, False
    with (
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, env=environment, start_new_session=True
        ) as child,
        ThreadPoolExecutor(1) as reader,
    ):
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            answer = reader.submit(pickle.load, child.stdout)
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            try:
                while not wait([answer], timeout=0.05).done and not task.clock.expired():
                    on_wait()
            except KeyboardInterrupt:
                interrupted = True
                child.stdin.close()
            answered = wait([answer], timeout=_GRACE_SECONDS).done
        finally:
            child.kill()
    if not answered:
        return MipSolution("unknown", timed_out=not interrupted), interrupted
    if answer.exception() is not None:
        raise RuntimeError("the MIP solver's process ended without an answer")
    if isinstance(answer.result(), Exception):
        raise answer.result()
    return answer.result(), interrupted


def _solve(task: MipTask) -> MipSolution:
    from hybridopt.formulation.scheduling import scheduling_model
    from hybridopt.formulation.solver import check_solver, solve_model

    check_solver(task.solver)
    began = task.clock.elapsed
    model = scheduling_model(task.problem, task.formulation)
    # Handing the model over and reading it back take a few times as long as building it.
    seconds = max(0.05, task.clock.left - 3 * (task.clock.elapsed - began))
    return solve_model(
        model,
        solver=task.solver,
        time_limit=None if seconds == float("inf") else seconds,
        start=task.start,
        options=task.options,
    )


def _stop_when_closed(requests: BinaryIO) -> None:
    """Interrupt the solver once the parent dies, or closes the pipe to get the best so far."""
    os.read(requests.fileno(), 1)
    threading.Timer(3 * _GRACE_SECONDS, os._exit, [1]).start()
    _thread.interrupt_main()


def _take_over(descriptor: int) -> int:
    """Move a standard stream's pipe to a descriptor of our own, out of the libraries' reach."""
    private, nowhere = os.dup(descriptor), os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, descriptor)
    os.close(nowhere)
    return private


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # On Windows, loading SciPy inspects stdin, and hangs while another thread waits to read it:
    # https://github.com/numpy/numpy/issues/24290
    requests = os.fdopen(_take_over(0), "rb")
    with os.fdopen(_take_over(1), "wb") as answers:
        task = pickle.load(requests)
        threading.Thread(target=_stop_when_closed, args=[requests], daemon=True).start()
        answer: MipSolution | Exception
        try:
            answer = _solve(task)
        except KeyboardInterrupt:
            answer = MipSolution("unknown")
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)


if __name__ == "__main__":
    _serve()
