"""An output arrives whole or not at all, whatever happens to the disk or the terminal."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import ENGINE, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and signals")


def _with_little_room():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))


@pytest.mark.parametrize(
    "arguments",
    [
        "evaluate power.yaml -o out.xlsx",
        "evaluate power.yaml -o out.json",
        "batch power.yaml t.csv -o out.csv",
        "batch power.yaml t.csv -o out.xlsx",
    ],
)
def test_a_full_disk_is_an_error(power, arguments):
    write("V\n" + "5\n" * 500, "t.csv")
    command = [*ENGINE, *arguments.split()]
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=_with_little_room)
    assert (run.returncode, run.stdout) == (1, "")
    assert "error[unwritable-file]" in run.stderr
    assert "free some space" in run.stderr
    assert "Traceback" not in run.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["power.yaml", "t.csv"]


def test_a_read_only_output_is_not_replaced(cli, power):
    write("signed", "out.txt").chmod(0o444)
    for command in (["evaluate", power], ["batch", power, write("V\n5\n", "t.csv")]):
        run = cli(*command, "--format", "csv", "--output", "out.txt")
        assert (run.status, "is read-only" in run.err) == (1, True)
    assert Path("out.txt").read_text() == "signed"
    Path("out.txt").chmod(0o644)
    assert cli("evaluate", power, "--output", "out.txt").status == 0


@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM"])
def test_a_signal_leaves_no_part_file(power, name):
    number = getattr(signal, name)
    write("V\n" + "5\n" * 5000, "t.csv")
    command = [*ENGINE, "batch", power, "t.csv", "--trials", "1e6", "--jobs", "1", "-o", "out.csv"]
    with subprocess.Popen(
        command, stderr=subprocess.DEVNULL, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as process:
        while not list(Path().glob(".*.part")) and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
    assert process.returncode == 128 + number
    assert sorted(path.name for path in Path().iterdir()) == ["power.yaml", "t.csv"]
