import signal
import threading

import numba
import pytest
from numba.core import event

from hybridopt.simulation.kernel.loading import load_kernel, unless_it_must_compile


class CtrlCInALongPass(event.Listener):
    """Presses Ctrl-C in the compiler, and holds it there until it is released."""

    def __init__(self):
        self.is_pressed, self.released = False, threading.Event()

    def on_start(self, event):
        if not self.is_pressed:
            self.is_pressed = True
            try:
                signal.raise_signal(signal.SIGINT)
                self.released.wait()
            except KeyboardInterrupt:
                pass  # As in a callback from LLVM, or in a destructor.

    def on_end(self, event):
        pass


@pytest.fixture
def interrupted():
    """A function whose loading has ended in KeyboardInterrupt while the compiler was busy."""
    function, ctrl_c = numba.njit(lambda number: number + 1), CtrlCInALongPass()
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with event.install_listener("numba:run_pass", ctrl_c), pytest.raises(KeyboardInterrupt):
            load_kernel({function: (1,)})
    finally:
        ctrl_c.released.set()
        signal.signal(signal.SIGINT, usual)
    load_kernel({})  # It waits its turn, so the compiler is now at rest.
    return function


def test_ctrl_c_ends_the_compiling(interrupted):
    assert not interrupted.signatures


def test_what_ctrl_c_stopped_can_be_compiled_later(interrupted):
    assert load_kernel({interrupted: (1,)}) > 0
    assert interrupted(1) == 2


def test_a_fault_in_compiling_reaches_the_caller():
    with pytest.raises(numba.TypingError):
        load_kernel({numba.njit(lambda number: number.missing): (1,)})


def test_a_block_that_may_not_compile_ends_at_the_first_function_that_needs_it():
    ready, new = numba.njit(lambda number: number), numba.njit(lambda number: -number)
    load_kernel({ready: (1,)})
    loaded = []
    with unless_it_must_compile():
        for function in (ready, new, ready):
            load_kernel({function: (1,)})
            loaded.append(function)
    assert loaded == [ready]
    assert load_kernel({new: (1,)}) > 0
