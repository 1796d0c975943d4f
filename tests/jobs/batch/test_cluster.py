"""A real Dask cluster, in processes of its own on loopback."""

import socket
import subprocess
import sys
import time
from pathlib import Path

import distributed
import pytest

from support import ENGINE, write


@pytest.fixture
def cluster():
    started = []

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
        started.append(
            subprocess.Popen(
                [*command, "--dashboard-address", "127.0.0.1:0"], stderr=subprocess.DEVNULL
            )
        )
        return started[-1]

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        options = ["--scheduler-file", "scheduler.json", "--nthreads", "1", "--no-nanny"]
        workers = [start("worker", *options, "--local-directory", ".") for _ in range(2)]
        with distributed.Client(scheduler_file="scheduler.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, workers
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_bytes_even_if_a_worker_dies(cluster):
    client, workers = cluster
    table = write("c0_1,c0_2\n" + "".join(f"{1500 + 9 * i},1600\n" for i in range(48)), "t.csv")
    command = [*ENGINE, "batch", "sulfur-in-diesel", table, "--monte-carlo", "--output"]
    remote = [*command, "remote.csv", "--scheduler", client.scheduler.address]
    with subprocess.Popen(remote, stderr=subprocess.PIPE) as run:
        deadline = time.monotonic() + 60
        while sum(map(bool, client.processing().values())) < 2:
            assert run.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.01)
        workers[0].kill()
        assert b"Traceback" not in run.communicate(timeout=120)[1]
    assert run.returncode == 0
    assert len(client.nthreads()) == 1
    subprocess.run([*command, "local.csv"], check=True, capture_output=True)
    assert Path("remote.csv").read_bytes() == Path("local.csv").read_bytes()
    assert b"validated" in Path("local.csv").read_bytes()


def test_an_unreachable_scheduler(power):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound, so nobody else's, but not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        command = [
            *ENGINE,
            "batch",
            power,
            write("V\n5\n", "t.csv"),
            "--monte-carlo",
            "--scheduler",
            address,
        ]
        run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout) == (1, "")
    assert "error[no-cluster]" in run.stderr
    assert "Traceback" not in run.stderr


def test_a_batch_gives_up_when_no_worker_is_left(cluster):
    client, workers = cluster
    table = write("c0_1,c0_2\n" + "1500,1600\n" * 400, "t.csv")
    command = [*ENGINE, "batch", "sulfur-in-diesel", table, "--monte-carlo", "--output", "out.csv"]
    remote = [*command, "--scheduler", client.scheduler.address]
    with subprocess.Popen(remote, stderr=subprocess.PIPE) as run:
        while not any(client.processing().values()):
            assert run.poll() is None
            time.sleep(0.01)
        for worker in workers:
            worker.kill()
        assert b"error[no-cluster]" in run.communicate(timeout=120)[1]
    assert (run.returncode, list(Path().glob("*out.csv*"))) == (1, [])


def test_a_terminated_batch_leaves_no_part_file(power):
    table = write("V\n" + "5\n" * 10_000, "t.csv")
    command = [*ENGINE, "batch", power, table, "--monte-carlo", "--output", "out.csv"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
        while not list(Path().glob("*out.csv*")):
            assert run.poll() is None
            time.sleep(0.01)
        run.terminate()
    assert (run.returncode, list(Path().glob("*out.csv*"))) == (143, [])
