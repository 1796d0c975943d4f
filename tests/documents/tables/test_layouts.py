"""One series, saved as labs save it: the clean result, or a problem that names the cause."""

import csv
import io
import json
import random
import statistics
from pathlib import Path

import openpyxl
import pytest
import xlwt
from pytest import approx

import engine
from support import spec_of, write_json

# An encoding, then the words for: number, mass, sample, operator, and the summaries.
LANGUAGES = [
    ("utf-8", "No|Mass|Sample|Operator|Average|Std. dev.|Total|Count|%RSD|Min|Max"),
    ("cp1252", "Nº|Peso líquido|Amostra|Técnico|Média|Desvio|Soma|n|DPR|Mínimo|Máximo"),
    ("cp1252", "Nr|Größe|Probe|Prüfer|Mittelwert|Stabw|Summe|Anzahl|VK|Min|Max"),
    ("cp1251", "№|Масса|Проба|Оператор|Среднее|СКО|Сумма|Число|ОСКО|Мин|Макс"),
    ("cp1250", "Lp|Ciężar|Próbka|Wykonał|Średnia|Odchylenie|Suma|Liczba|RSD|Min|Maks"),
    ("cp932", "番号|質量|試料|担当|平均|標準偏差|合計|個数|相対|最小|最大"),
    ("utf-16", "Α/Α|Μάζα|Δείγμα|Αναλυτής|Μέσος|Απόκλιση|Άθροισμα|Πλήθος|RSD|Ελάχ|Μέγ"),
]
HEADERS = ["{} [{}]", "{} ({})", "{}/{}", "{} in {}", "{}, {}", "{} [{}] net", "{} / {}", "{}_{}"]


def _table(rng):
    """Rows of cells with numbers as (value, decimals); the column's name; and the readings in g."""
    encoding, words = rng.choice(LANGUAGES)
    index, name, sample, operator, *summaries = words.split("|")
    unit, scale, places = rng.choice([("g", 1, 4), ("mg", 1000, 1), ("mg", 1000, 2)])
    readings = [round(rng.gauss(0.4, 0.002) * scale, places) for _ in range(rng.randint(3, 12))]
    label = rng.choice(
        [str, lambda n: f"{sample} {n}", lambda n: chr(64 + n), lambda n: f"Std {n}"]
    )
    rows = [[label(n), (x, places)] for n, x in enumerate(readings, 1)]
    mean, s = statistics.fmean(readings), statistics.stdev(readings)
    figures = [mean, s, sum(readings), len(readings), 100 * s / mean, min(readings), max(readings)]
    first, extra = rng.choice([0, 2]), rng.choice([0, 1, 2])
    chosen = [first, *rng.sample([1, 3, 4, 5, 6], rng.randint(0, 3))] * (rng.random() < 0.6)
    footer = [[summaries[i], (figures[i], 0 if i == 3 else places + extra)] for i in chosen]
    top, where = [[index, name]], rng.choice(["header", "row", "above", "cells", "column"])
    if where == "header":
        top = [[index, rng.choice(HEADERS[: 8 if unit == "mg" else 7]).format(name, unit)]]
    elif where == "row":
        top.append(["", rng.choice([unit, f"[{unit}]", f"({unit})"])])
    elif where == "above":
        top.insert(0, ["", f"{sample} [{unit}]"])
    elif where == "column":
        top, rows = [[index, name, "-"]], [[*row, unit] for row in rows]
    else:
        rows = [[text, (*number, f" {unit}")] for text, number in rows]
    lines = [
        [f"{operator}: {rng.choice('AB')}, {rng.randint(1, 99)}"],
        ["Model:", "XS205"],
        ["T:", (21.5, 1)],
    ]
    preamble = rng.choices(lines, k=rng.choice([0, 0, 3, 250])) + [[]] * rng.randint(0, 1)
    ending = [[]] * rng.randint(0, 1) + footer + [[f"{operator}: AB"]] * rng.randint(0, 1)
    return [*preamble, *top, *rows, *ending], name, encoding, [x / scale for x in readings]


def _save(rows, encoding, rng):
    kind = rng.choice([",", ";", ";", "\t", "|", " ", "xlsx", "xls"])
    mark = "," if kind == ";" or (kind in "\t " and rng.random() < 0.5) else "."

    def text(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell[0]:.{cell[1]}f}".replace(".", mark) + "".join(cell[2:])

    stored = [
        [c[0] if len(c) == 2 and not isinstance(c, str) else text(c) for c in row] for row in rows
    ]
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in stored:
            book.active.append(row)
        book.save("t")
    elif kind == "xls":
        sheet = (book := xlwt.Workbook()).add_sheet("data")
        for i, row in enumerate(stored):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
        book.save("t")
    elif kind == " ":
        lines = ["".join(f"{text(cell):>22}" for cell in row) for row in rows]
        Path("t").write_bytes("\r\n".join(lines).encode(encoding))
    else:
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=kind).writerows([map(text, row) for row in rows])
        Path("t").write_bytes(buffer.getvalue().encode(encoding))


def _outcome(seed):
    rng = random.Random(seed)
    rows, name, encoding, readings = _table(rng)
    _save(rows, encoding, rng)
    spec = spec_of("m", m={"readings": {"file": "t", "column": name}, "unit": "g"})
    try:
        result = engine.evaluate(spec)
    except engine.SpecError as error:
        return False, [problem.code for problem in error.problems]
    y = result.measurands["y"]
    is_right = (y.value, y.dof) == approx((statistics.fmean(readings), len(readings) - 1), rel=1e-9)
    return is_right, [problem.code for problem in result.warnings]


def test_random_layouts():
    outcomes = {seed: _outcome(seed) for seed in range(400)}
    causes = {"bad-table", "bad-cell", "ambiguous-number", "suspect-value", "header-unit"}
    assert [
        s for s, (is_right, codes) in outcomes.items() if not is_right and not causes & {*codes}
    ] == []
    assert sum(is_right for is_right, _ in outcomes.values()) >= 0.98 * len(outcomes)
    assert sum(is_right and not codes for is_right, codes in outcomes.values()) >= 0.9 * len(
        outcomes
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_batch_reads_the_same_rows(cli, seed):
    rng = random.Random(seed)
    rows, name, encoding, readings = _table(rng)
    _save(
        [[c.replace(name, "m") if isinstance(c, str) else c for c in row] for row in rows],
        encoding,
        rng,
    )
    run = cli("batch", write_json(spec_of("m", m=(0.4, 0.01, "g"))), "t", "--format", "jsonl")
    found = [json.loads(line)["y"] for line in run.out.splitlines()]
    assert found[: len(readings)] == approx(readings), run.err
    # A label that a wrongly guessed code page garbles names no statistic, so its row is kept.
    assert len(found) == len(readings) or "suspect-value" in run.err


def test_rows_that_are_no_footer_are_never_lost_in_silence():
    labels = (str, "S{}".format, lambda i: "AB"[i % 2], lambda i: "first" if i < 4 else "second")
    for seed in range(150):
        rng = random.Random(seed)
        label, digits = rng.choice(labels), rng.randint(0, 3)
        readings = [round(rng.gauss(10, rng.choice([0, 0.1, 2])), digits) for _ in range(6)]
        rows = (f"{label(i)},{x:.{digits}f}\n" for i, x in enumerate(readings))
        Path("t").write_text("id,m\n" + "".join(rows))
        result = engine.evaluate(spec_of("m", m={"readings": {"file": "t", "column": "m"}}))
        is_asked = any(problem.code == "suspect-value" for problem in result.warnings)
        assert is_asked or result.tables[0].count == 6, seed
