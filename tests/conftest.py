import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from engine.commands import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ENGINE_DEBUG", "1")


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["engine", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=out, err=err)

    return run


@pytest.fixture
def power():
    """The path of the smallest spec."""
    path = Path("power.yaml")
    path.write_text(
        "measurands:\n  P: {equation: V^2 / R, unit: W}\n"
        "inputs:\n  V: {value: 5.0, u: 0.002, type: A, dof: 9, unit: V}\n"
        "  R: {value: 50, half_width: 0.05, unit: ohm}\n"
    )
    return path
