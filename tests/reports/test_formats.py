"""Text, Markdown, CSV and the languages."""

import ast
import csv
import io
import json
import string
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from pytest import approx

import engine
from engine.support.language.portuguese import PORTUGUESE
from engine.support.resources import shipped_models
from support import HOSTILE, ROOT, hostile_spec


@pytest.mark.parametrize("language", ["en", "pt-BR"])
@pytest.mark.parametrize("name", shipped_models())
def test_text_fits_80_columns(cli, name, language):
    run = cli("evaluate", name, "--derivatives", "--trials", "1e4", "--language", language)
    assert run.status == 0
    assert max(map(len, run.out.splitlines())) <= 80


def test_text_has_the_result_first_and_then_the_budget(cli):
    lines = cli("evaluate", "hildebrand-method-1", "--derivatives").out.splitlines()
    assert lines[0] == "delta_P = (17.99 ± 0.33) MPa^0.5 (k = 1.645, coverage probability 90 %)"
    place = next(i for i, line in enumerate(lines) if line.startswith("V [mL]"))
    assert lines[place + 1].startswith("  repeatability")
    assert lines[place].split()[2:4] == ["5.2295", "0.0746"]
    assert "∂delta_P/∂delta_H = -V*rho/m" in lines


def test_correlation_has_a_row_of_its_own(cli):
    assert "\ncorrelation " in cli("evaluate", "gum-h2-impedance").out


def test_an_interval_that_is_not_validated_is_flagged_at_the_top(cli):
    Path("s.yaml").write_text("measurands: {y: x}\ninputs: {x: {value: 0, half_width: 1}}")
    top = " ".join(cli("evaluate", "s.yaml", "--monte-carlo").out.split("\n\n")[0].split())
    assert "symmetric coverage interval [-0.95, 0.95] (Monte Carlo" in top


@pytest.mark.parametrize("format", ["text", "markdown", "csv", "json", "html"])
def test_no_control_character_gets_out(cli, format):
    run = cli("evaluate", hostile_spec(), "--format", format)
    assert run.status == 0
    assert not set(run.out + run.err) & set("\x1b\x07\x9b\u202e")


def test_markdown_keeps_text_as_text(cli):
    tokens = (
        MarkdownIt("commonmark")
        .enable("table")
        .parse(cli("evaluate", hostile_spec(), "--format", "markdown").out)
    )
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} <= {"text", "strong_open", "strong_close"}
    assert not any(token.type == "html_block" for token in tokens)
    assert inline[0].content.startswith(HOSTILE)


def test_csv_holds_unrounded_numbers(cli, power):
    rows = list(
        csv.DictReader(
            io.StringIO(cli("evaluate", power, "--format", "csv", "--trials", "1e4").out[1:])
        )
    )
    assert [(row["section"], row["item"]) for row in rows[:3]] == [
        ("measurand", ""),
        ("input", "V"),
        ("input", "R"),
    ]
    assert (float(rows[2]["u"]), float(rows[2]["sensitivity"]), rows[2]["dof"]) == (
        approx(0.05 / 3**0.5),
        approx(-0.01),
        "inf",
    )
    assert {"section": "monte_carlo", "item": "trials", "value": "10000"}.items() <= rows[3].items()


def test_csv_holds_no_formula(cli):
    cells = [
        cell
        for row in csv.reader(io.StringIO(cli("evaluate", hostile_spec(), "--format", "csv").out))
        for cell in row
    ]
    assert any(cell.startswith(f"'{HOSTILE}") for cell in cells)
    assert not any(cell.startswith(("=", "@", "+")) for cell in cells)


def test_portuguese(cli):
    def report(format):
        return cli("evaluate", "sulfur-in-diesel", "--language", "pt-br", "--format", format).out

    statement = "sulfur = (10,37 ± 0,39) mg/kg (k = 2,04; probabilidade de abrangência de 95 %)"
    assert report("text").startswith(f"{statement}\nDecisão para sulfur: REPROVADO.")
    assert json.loads(report("json"))["measurands"]["sulfur"]["statement"] == statement
    assert ";10,36" in report("csv")


def test_every_phrase_is_translated_and_no_other():
    calls = [
        node
        for path in (ROOT / "engine").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).rpartition(".")[2] in ("say", "phrase")
    ]
    assert {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)} == set(
        PORTUGUESE
    )
    for pair in PORTUGUESE.items():
        english, portuguese = (
            {part[1] for part in string.Formatter().parse(text)} - {None} for text in pair
        )
        assert english == portuguese


def test_a_result_shows_itself_in_a_notebook(power):
    result = engine.evaluate(power)
    statement = result.measurands["P"].statement
    assert repr(result).startswith(statement)
    assert statement in result._repr_html_()
    assert "<html" not in result._repr_html_()
