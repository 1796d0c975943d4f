"""The published examples pass, and a figure that moves is noticed."""

import datetime
import json
import runpy
from pathlib import Path

import pytest

import engine
from engine.jobs.selftest import published
from engine.support.resources import PUBLISHED
from support import ROOT, write

FIGURES = """
    title: A guide
    source: Made up.
    examples:
      - clause: "1"
        title: A <b>square</b>
        runs:
          - spec: {spec}
            figures:
              - {figure}
    left_out:
      - {{clause: "2", title: A vector, why: It is complex.}}
"""


@pytest.fixture
def with_figure(monkeypatch):
    def install(figure, spec="square.yaml"):
        write("measurands: {y: x^2}\ninputs: {x: {value: 3, u: 0.01}}", "g/a/square.yaml")
        write(FIGURES.format(spec=spec, figure=figure), "g/a/figures.yaml")
        monkeypatch.setattr(published, "PUBLISHED", Path("g"))

    return install


def test_every_published_figure_is_met(cli):
    run = cli("selftest", "--output", "record.json")
    record = json.loads(Path("record.json").read_bytes())
    assert [figure for figure in record["figures"] if figure["verdict"] == "missed"] == []
    assert (run.status, record["passed"]) == (0, True)
    assert record["versions"]["gum-engine"] == engine.__version__
    assert datetime.datetime.fromisoformat(record["date"]).tzinfo
    examples = {(f["source"], f["clause"], f["example"]) for f in record["figures"]}
    assert sum(source.startswith("JCGM") for source, *_ in examples) >= 40
    for figure in record["figures"]:
        assert bool(figure["why"]) == bool(figure["recomputed"])
        assert not figure["within"] or "monte_carlo" in figure["key"]
    used = {figure["spec"] for figure in record["figures"]}
    shipped = {p.relative_to(PUBLISHED.parent).as_posix() for p in PUBLISHED.glob("*/*.yaml")}
    assert {path for path in shipped - used if not path.endswith("/figures.yaml")} == set()


@pytest.mark.parametrize(
    ("figure", "status"),
    [
        ("key: measurands.y.u, printed: 0.060", 0),
        ("key: measurands.y.u, printed: 0.061", 1),
        ("key: measurands.y.u, printed: 60, times: 1000", 0),
        ("key: measurands.y.u, printed: 0.061, within: 0.002", 0),
        ("key: measurands.y.u, printed: 0.07, recomputed: 0.060, why: A slip.", 0),
        ("key: measurands.y.u, printed: 0.06, recomputed: 0.061, why: A slip.", 1),
        ("key: measurands.y.dof, printed: inf", 0),
        ("key: measurands.y.gone, printed: 0.06", 1),
    ],
)
def test_only_a_met_figure_passes(cli, with_figure, figure, status):
    with_figure(f"{{name: u, {figure}}}")
    run = cli("selftest")
    assert (run.status, "MISSED" in run.out, "FAILED" in run.err) == (status, status, status)


@pytest.mark.parametrize("name", ["r.txt", "r.md", "r.html"])
def test_a_spec_that_fails_is_recorded(cli, with_figure, name):
    with_figure("{name: u, key: measurands.y.u, printed: 0.060}", "lost.yaml")
    assert cli("selftest", "-o", name).status == 1
    text = Path(name).read_text(encoding="utf-8")
    assert all(part in text for part in ("unreadable-file", "MISSED", "It is complex."))
    assert ("<b>" in text) == (name == "r.txt")


def test_the_page_shows_the_same_data():
    page = runpy.run_path(str(ROOT / "tests/jobs/selftest/page.py"))
    shown = page["PAGE"].read_text(encoding="utf-8")
    assert shown == page["current"](), "run: python tests/jobs/selftest/page.py"
