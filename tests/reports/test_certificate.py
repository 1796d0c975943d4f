"""The certificate on paper, and as a DCC."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
import yaml
from dsi_unit import DsiUnit
from lxml import etree
from pytest import approx

import engine
from engine.reports.dsi import dsi_unit
from engine.reports.typography import name_html, unit_text
from engine.support.resources import shipped_models
from support import evaluate, spec_of, write, write_json

SPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
FIELDS = yaml.safe_load(shipped_models()["pressure-gauge"].read_bytes())["certificate"]
# dcclib gets a process of its own. Its Saxon library ends the process if the garbage collector
# frees one of its objects in another thread, as it may in any later Monte Carlo run.
VALIDATE = """
from dcclib.validation import SchematronValidator, XsdValidator
for validator in (XsdValidator.from_auto_detection(), SchematronValidator.for_dcc()):
    print(validator.validate_file("c.xml").is_valid)
"""


@pytest.mark.parametrize("language", ["en", "pt-BR"])
@pytest.mark.parametrize("format", ["text", "markdown", "html", "csv", "json", "dcc"])
def test_every_format_identifies_it(cli, format, language):
    run = cli("evaluate", "pressure-gauge", "--format", format, "--language", language)
    assert (run.status, run.err) == (0, "")
    assert all(text in run.out for text in ("EXAMPLE-0042", "7731", "EXAMPLE-P-17"))


def test_the_table(cli):
    out = cli("evaluate", "pressure-gauge").out
    assert re.search(r"\n2 +4 +4\.0\d+ +0\.0117 +0\.0028 \* .* pass\n", out)  # the CMC at 4 bar
    assert cli("evaluate", "pressure-gauge", "--output", "c.xlsx").status == 0
    assert openpyxl.load_workbook("c.xlsx").sheetnames[:2] == ["Results", "Budget error 1"]


@pytest.mark.skipif(not all(map(shutil.which, ("chromium", "pdftotext"))), reason="needs a browser")
def test_each_printed_page_has_its_number(cli, tmp_path):
    spec = spec_of("x", None, {"certificate": {"id": '7"</style>'}}, x=(1, 1))
    assert cli("evaluate", write_json(spec), "--output", "c.html").status == 0
    options = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path}/profile"]
    options += ["--no-pdf-header-footer", "--print-to-pdf=c.pdf"]
    subprocess.run(["chromium", *options, "c.html"], check=True, capture_output=True, timeout=120)
    pages = subprocess.check_output(["pdftotext", "c.pdf", "-"], text=True).split("\f")[:-1]
    assert "Signature" in pages[0]
    for number, page in enumerate(pages, 1):
        assert 'Certificate 7"</style>' in page
        assert f"page {number} of {len(pages)}" in page


def test_typography():
    units = ["degC", "um", "kg/m3", "mg L-1", "kohm", "dBuV", "mg CO2", "cmH2O", "N*m", "1/K^2"]
    assert " ".join(map(unit_text, units)) == "°C µm kg/m³ mg L⁻¹ kΩ dBµV mg CO2 cmH2O N·m 1/K²"
    assert name_html("ref.delta_P [<b>]") == "ref.δ<sub>P</sub> [&lt;b&gt;]"


@pytest.mark.parametrize("name", ["pressure-gauge", "weighing-scale"])
def test_a_dcc_is_valid_and_holds_the_numbers(cli, name):
    assert cli("evaluate", name, "--output", "c.xml").status == 0
    assert subprocess.check_output([sys.executable, "-c", VALIDATE], text=True) == "True\nTrue\n"
    *_, column = etree.parse("c.xml").iterfind(".//dcc:list/dcc:quantity", SPACES)
    results = [point.measurands["error"] for point in engine.evaluate(name).points]

    def numbers(tag):
        return [
            float(text) for text in column.findtext(f".//si:{tag}XMLList", None, SPACES).split()
        ]

    assert numbers("value") == [float(y.rounded.value) for y in results]
    assert numbers("valueExpandedMU") == approx([y.U for y in results], rel=0.05)
    assert numbers("coverageFactor") == approx([y.k for y in results], abs=5e-4)


@pytest.mark.parametrize(
    ("unit", "base", "factor"),
    [
        ("mg/L", r"\kilogram\metre\tothe{-3}", 1e-3),
        ("kN m", r"\joule", 1e3),
        ("µV", r"\volt", 1e-6),
        ("mbar", r"\pascal", 100),
        ("m3/h", r"\metre\tothe{3}\second\tothe{-1}", 1 / 3600),
        ("kg", r"\kilogram", 1),
        ("%", r"\one", 0.01),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of its own, for every unit
def test_dsi_units(unit, base, factor):
    own = DsiUnit(dsi_unit(unit))
    assert own.valid
    assert DsiUnit(base).get_scale_factor(own) == approx(factor)


def test_a_dcc_invents_nothing(cli):
    fields = {key: text for key, text in FIELDS.items() if key != "country"}
    run = cli(
        "evaluate", write_json(spec_of("x", None, {"certificate": fields}, x=(1, 1))), "-o", "c.xml"
    )
    assert (run.status, Path("c.xml").exists()) == (1, False)
    assert "'country'" in run.err
    assert "'date'" in run.err
    spec = spec_of("x", None, {"certificate": FIELDS, "date": "2026-01-01"}, x=(1, 1, "psi"))
    assert "SI unit" in cli("evaluate", write_json(spec), "--format", "dcc").err


def _text(cli, spec):
    return " ".join(cli("evaluate", write_json(spec)).out.split())


def test_a_certificate_without_points_states_its_decision_and_its_guard_band(cli):
    spec = spec_of("x", "g", {"certificate": {"id": "A"}}, x=(1.8, 0.01, "g"))
    rule = {"upper": 2, "rule": "guarded-acceptance", "guard_band": 0.3}
    spec["measurands"]["y"]["conformity"] = rule
    front, _, annex = _text(cli, spec).partition("Annex")
    assert "with a guard band of 0.3 g." in front
    assert "Acceptance interval: at most 1.7 g." in annex


def test_a_certificate_of_a_curve_has_the_curve_on_its_front(cli):
    curve = {"x": [1, 2, 3, 4], "y": [1.1, 2, 3.1, 4], "model": "y=a*x", "start": {"a": 1}}
    front = _text(cli, {"certificate": {"id": "A"}, "calibrations": {"c": curve}}).split("Annex")[0]
    assert "c: y = a*x; a = 1.01" in front


def test_a_points_file_keeps_its_labels_and_names_its_encoding():
    write("label,x\nRevisão 2.0,1\nRevisão 2,2\n", "p.csv", "utf-16")
    result = evaluate(spec_of("x", extra={"points": {"file": "p.csv"}}, x=(1, 0.1)))
    assert [point.label for point in result.points] == ["Revisão 2.0", "Revisão 2"]
    assert "16" in result.tables[0].encoding


def test_monte_carlos_interval_is_widened_to_the_cmc():
    spec = spec_of("x^2", x=(0, 1))
    spec["measurands"]["y"]["cmc"] = 3  # χ² with 1 dof has 95 % below 3.84
    text = evaluate(spec, trials=50_000).measurands["y"].monte_carlo.statement
    low, high = map(float, re.search(r"\[(.+), (.+)\]", text).groups())
    assert high - low == approx(6, abs=0.11)
    assert text.endswith("widened to the CMC")
