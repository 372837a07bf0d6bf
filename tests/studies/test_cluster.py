"""A real scheduler and workers, on loopback."""

import json
import os
import subprocess
import sys
import time

import pytest

from hybridopt import study

pytest.importorskip("distributed")


@pytest.fixture
def cluster(folder, tmp_path_factory):
    """Workers have two threads each, in a folder that holds none of the study's files."""
    home, processes = tmp_path_factory.mktemp("cluster"), []

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        environment = os.environ | {"HOLD": str(folder.hold)}
        processes.append(
            subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        )

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "2", "--no-nanny")
        deadline, file = time.monotonic() + 60, home / "scheduler.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        yield json.loads(file.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_same_results_as_locally_despite_a_killed_worker_and_client(folder, cluster):
    address, workers = cluster
    folder.hold.touch()
    client = folder.start("--scheduler", address)
    folder.wait_for(3)
    client.kill()
    client.wait()
    kept = len(folder.keys())
    folder.hold.unlink()
    assert kept < 17

    def kill_a_worker(done, total):
        if done > kept:
            workers[0].kill()

    remote = study(folder.study, folder.out, scheduler=address, on_progress=kill_a_worker)
    local = study(folder.study, folder.path / "local")
    assert remote.reused == kept
    assert len(folder.keys()) == len(set(folder.keys())) == 18
    for one, other in zip(remote.results, local.results, strict=True):
        assert one | {"runtime": 0} == other | {"runtime": 0}
