import json
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from pytest import approx

from engine.evaluation import single
from support import ENGINE, write


def test_an_error_reads_like_a_compilers(cli):
    run = cli("evaluate", write("measurands:\n  y: 2*mas\ninputs:\n  mass: {value: 1, u: 1}\n"))
    assert (run.status, run.out) == (1, "")
    assert run.err.splitlines()[:4] == [
        "spec.yaml:2:8: error[unknown-name]: 'mas' is not defined",
        "  2 |   y: 2*mas",
        "    |        ^",
        "  fix: did you mean mass?",
    ]


def test_flags_override_the_spec(cli, power):
    flags = ["--probability", "99%", "--set", "V=10000 mV", "--trials", "2e4", "--seed", "3"]
    result = json.loads(cli("evaluate", power, "--format", "json", *flags).out)
    found = result["measurands"]["P"]
    assert (found["value"], found["probability"], result["set"]) == (
        approx(2),
        0.99,
        {"V": "10000 mV"},
    )
    assert (found["monte_carlo"]["trials"], found["monte_carlo"]["seed"]) == (20_000, 3)


def test_the_cross_check_follows_the_spec_unless_told(cli, power):
    write(power.read_text() + "monte_carlo: {trials: 10000}\n")
    assert "Monte Carlo" in cli("evaluate", "spec.yaml").out
    assert "Monte Carlo" not in cli("evaluate", "spec.yaml", "--no-monte-carlo").out


@pytest.mark.parametrize(
    "flags",
    [
        "--format pdf",
        "--format xlsx",
        "--output r.pdf",
        "--probability 95",
        "--trials many",
        "--jobs 0",
        "--set V",
        "--set V=1 --set V=2",
        "--language fr",
        "--no-monte-carlo --seed 2",
    ],
)
def test_wrong_usage(cli, power, flags):
    run = cli("evaluate", power, *flags.split())
    assert (run.status, run.out) == (2, "")


def test_strict_fails_on_a_warning_and_a_fail_decision_is_a_result(cli):
    assert cli("evaluate", "gum-h3-thermometer").status == 0
    assert cli("evaluate", "gum-h3-thermometer", "--strict").status == 1
    assert cli("evaluate", "sulfur-in-diesel", "--strict").status == 0


@pytest.mark.parametrize(
    ("suffix", "start"),
    [
        ("txt", b"P = "),
        ("json", b"{"),
        ("md", b"**P"),
        ("csv", "\ufeffsection,".encode()),
        ("HTML", b"<!DOC"),
        ("xlsx", b"PK"),
    ],
)
def test_the_suffix_picks_the_format(cli, power, suffix, start):
    assert cli("evaluate", power, "--output", f"r.{suffix}").out == ""
    assert Path(f"r.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("target", ["spec.yaml", "m.csv", "link.csv", "no/folder.csv"])
def test_a_source_is_never_overwritten(cli, target):
    spec, data = (
        write("measurands: {y: m}\ninputs: {m: {readings: {file: m.csv}}}"),
        write("1\n2\n", "m.csv"),
    )
    Path("link.csv").symlink_to(data)
    before = spec.read_bytes(), data.read_bytes()
    run = cli("evaluate", spec, "--format", "csv", "--output", target)
    assert (run.status, spec.read_bytes(), data.read_bytes()) == (1, *before)
    assert "error[unwritable-file]" in run.err


def test_a_fault_of_ours_is_status_70(cli, power, monkeypatch):
    monkeypatch.delenv("ENGINE_DEBUG")
    monkeypatch.setattr(single, "evaluate", lambda *arguments: 1 / 0)
    run = cli("evaluate", power)
    assert (run.status, "Traceback" in run.err, "internal fault" in run.err) == (70, False, True)


def test_a_terminal_shows_progress_and_ctrl_c_stops_cleanly(power):
    terminal, child_end = pytest.importorskip("pty").openpty()
    command, environment = (
        [*ENGINE, "evaluate", power, "--trials", "1e9"],
        os.environ | {"TERM": "xterm"},
    )
    # A job that a shell starts in the background would pass on that it ignores Ctrl-C.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=child_end, env=environment, preexec_fn=heed
    ) as run:
        os.close(child_end)
        shown = b""
        while shown.count(b"trials") < 2:
            shown += os.read(terminal, 4096)
        run.send_signal(signal.SIGINT)
        while b"Interrupted" not in shown:
            shown += os.read(terminal, 4096)
        assert (run.wait(30), run.stdout.read()) == (130, b"")
    os.close(terminal)
    assert b"Traceback" not in shown


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        ("--help", "numpy sympy pint"),
        ("--version", "numpy sympy pint"),
        ("evaluate --help", "numpy sympy pint"),
        ("evaluate hildebrand-method-1", "matplotlib jinja2 openpyxl scipy.stats"),
    ],
)
def test_only_what_is_needed_is_imported(arguments, absent):
    command = [sys.executable, "-X", "importtime", *ENGINE[1:], *arguments.split()]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "engine" in imported
    assert not imported & set(absent.split())


def test_output_is_utf_8_in_any_locale(power):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = subprocess.run(
        [*ENGINE, "evaluate", power], capture_output=True, env=environment, check=True
    )
    assert "±" in run.stdout.decode()
