"""engine diff --against: links, submodules, hooks, renames, and what is to blame."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import ENGINE, write

LAB = "inputs: {m: {value: %s, u: 0.1}}\n"
SPEC = "imports: {lab: %s}\nmeasurands: {y: lab.m}\n"
needs_links = pytest.mark.skipif(sys.platform == "win32", reason="it needs symbolic links")


def _git(*arguments, folder="."):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    command = ["git", *who, "-c", "protocol.file.allow=always", *arguments]
    return subprocess.run(command, check=True, capture_output=True, cwd=folder, text=True)


def _commit(folder="."):
    _git("init", folder=folder)
    _git("add", ".", folder=folder)
    _git("commit", "-m", "Start", folder=folder)


def _diff(cli, path=".", revision="HEAD"):
    run = cli("diff", "--against", revision, path, "--format", "json")
    assert run.status == 0, run.err
    return json.loads(run.out)


def _values(found):
    return [(change["old"]["value"], change["new"]["value"]) for change in found["changes"]]


def test_a_file_behind_an_absolute_path(cli):
    write(SPEC % write(LAB % 1, "lab.yaml").absolute().as_posix())
    _commit()
    write(LAB % 2, "lab.yaml")
    assert _values(_diff(cli)) == [(1, 2)]


@needs_links
@pytest.mark.parametrize("is_absolute", [False, True])
def test_a_file_behind_a_link(cli, is_absolute):
    first, second = write(LAB % 1, "a/lab.yaml"), write(LAB % 3, "b/lab.yaml")
    link = Path("current")
    link.symlink_to(first.parent.absolute() if is_absolute else first.parent)
    write(SPEC % "current/lab.yaml")
    _commit()
    write(LAB % 2, first)
    assert _values(_diff(cli)) == [(1, 2)]
    link.unlink()
    link.symlink_to(second.parent)
    assert _values(_diff(cli, "spec.yaml")) == [(1, 3)]


def test_a_file_outside_the_repository_is_not_said_to_be_the_same(cli):
    outside = write(LAB % 1, "lab.yaml").resolve()
    write(SPEC % "../lab.yaml", "repo/spec.yaml")
    _commit("repo")
    assert _diff(cli, "repo")["unversioned"] == [outside.as_posix()]
    assert "No result moved" not in cli("diff", "--against", "HEAD", "repo").out


def test_a_shipped_model_is_no_file_outside(cli):
    write(
        "imports: {ref: reference-formulas}\nmeasurands: {y: ref.water_density(t)}\n"
        "inputs: {t: 20.0(1) degC}"
    )
    _commit()
    assert cli("diff", "--against", "HEAD", ".").out == "No result moved.\n"


def test_a_submodule_is_read_at_the_commit_that_the_revision_names(cli, monkeypatch):
    write(LAB % 1, "common/lab.yaml")
    write(SPEC % "lab.yaml", "common/own.yaml")
    _commit("common")
    write(SPEC % "equipment/lab.yaml", "repo/spec.yaml")
    monkeypatch.chdir("repo")
    _git("init")
    _git("submodule", "add", str(Path("../common").resolve()), "equipment")
    _commit()
    write(LAB % 2, "equipment/lab.yaml")
    _git("commit", "-am", "A new certificate", folder="equipment")
    assert _values(_diff(cli)) == [(1, 2), (1, 2)]
    assert _values(_diff(cli, "equipment/own.yaml")) == [(1, 2)]


@needs_links
def test_in_the_hook_of_a_worktree():
    write(LAB % 1, "repo/lab.yaml")
    write(SPEC % "../lab.yaml", "repo/methods/spec.yaml")
    _commit("repo")
    _git("worktree", "add", "../tree", folder="repo")
    command = " ".join(f"'{part}'" for part in ENGINE)
    write(
        f"#!/bin/sh\n{command} diff --against HEAD methods\n", "repo/.git/hooks/pre-commit"
    ).chmod(0o755)
    write(LAB % 2, "tree/lab.yaml")
    assert "because  lab.m" in _git("commit", "-am", "More", folder="tree").stderr


@pytest.mark.parametrize(
    ("path", "spec", "former"),
    [
        (".", "new/b.yaml", "old/a.yaml"),
        ("new", "b.yaml", "../old/a.yaml"),
        ("new/b.yaml", "new/b.yaml", "../old/a.yaml"),
    ],
)
def test_a_renamed_spec_is_followed(cli, path, spec, former):
    text = "title: Mass\nmeasurands: {y: m}\n" + LAB
    old = write(text % 1, "old/a.yaml")
    _commit()
    old.unlink()
    write(text % 2, "new/b.yaml")
    found = _diff(cli, path)
    assert (_values(found), found["added"], found["removed"]) == ([(1, 2)], [], [])
    assert found["renamed"] == [{"old": former, "new": spec}]


BLAMED = """
functions:
  corr: {of: {x: g}, unit: g, x: [0, 10], y: [0, %(corr)s], between: linear}
  cert: {of: {x: g}, unit: g, equation: %(cert)s*x}
  gain: {of: [x], equation: %(gain)s*x}
  idle: {of: [x], equation: %(idle)s*x}
constants: {r: %(r)s %%}
instruments:
  balance:
    unit: g
    correction: corr(value)
    components: [{name: cert, U: cert(value), k: %(k)s}, {name: drift, u: r of value}]
measurands: {y: gain(m), z: idle(t)}
inputs:
  m: {value: %(m)s, instrument: balance}
  t: {value: 1, u: 0.1}
"""


@pytest.mark.parametrize(
    ("changed", "inputs", "functions"),
    [
        (["corr"], [], ["corr"]),
        (["cert"], [], ["cert"]),
        (["gain", "idle"], [], ["gain"]),
        (["r"], ["r"], []),
        (["cert", "k"], ["m"], ["cert"]),
        (["corr", "m"], ["m"], ["corr"]),
    ],
)
def test_only_what_changed_is_blamed(cli, changed, inputs, functions):
    numbers = {"corr": 0.1, "cert": 0.01, "gain": 2, "idle": 2, "r": 1, "k": 2, "m": 4}
    write(BLAMED % numbers, "old.yaml")
    write(
        BLAMED % (numbers | {key: numbers[key] * (3 if key == "k" else 1.5) for key in changed}),
        "new.yaml",
    )
    change = json.loads(cli("diff", "old.yaml", "new.yaml", "--format", "json").out)["changes"][0]
    assert (change["measurand"], change["inputs"], change["functions"]) == ("y", inputs, functions)


def test_an_equation_is_named_beside_an_input(cli):
    text = "measurands: {y: z + b}\nintermediates: {z: %s*b}\ninputs: {b: %s(1)}"
    run = cli("diff", write(text % (2, 5.0), "old.yaml"), write(text % (3, 5.1), "new.yaml"))
    assert "because  b, the equation of z\n" in run.out
