import subprocess
import sys

# A deadlock takes the whole interpreter with it, so this runs in a process of its own.
IMPORTS_BESIDE_A_SOLVE = """
import threading
import numpy
from hybridopt.processes import single_threaded_blas

def enter_and_leave():
    while not imported.is_set():
        with single_threaded_blas():
            pass

imported = threading.Event()
threading.Thread(target=enter_and_leave).start()
try:
    import scipy.optimize
finally:
    imported.set()
"""


def test_limiting_blas_does_not_deadlock_with_imports_on_another_thread():
    run = subprocess.run([sys.executable, "-c", IMPORTS_BESIDE_A_SOLVE], timeout=60, check=False)
    assert run.returncode == 0
