import json
import os
import re
import shutil
import subprocess
from collections import Counter
from html import unescape
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from engine.reports.blocks import Formula
from engine.reports.mathml import typeset
from engine.support.language import ENGLISH
from support import HOSTILE, hostile_spec, spec_of, write

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
MEASURE = """<script>
const right = document.documentElement.clientWidth;
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const outside = (text, svg) => text.left < svg.left - 1 || text.right > svg.right + 1
    || text.top < svg.top - 1 || text.bottom > svg.bottom + 1;
document.title = JSON.stringify({
    wide: all("table, math, svg, p, dd, code").filter(e => box(e).right > right).length,
    clipped: all("svg text").filter(e => outside(box(e), box(e.closest("svg")))).length,
    plots: all("svg").filter(e => box(e).height > 50).length,
    stacked: all("mfrac").every(e => box(e.children[0]).bottom <= box(e.children[1]).top + 1),
});
</script>"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = Counter(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_text_stays_text(cli):
    html = cli("evaluate", hostile_spec(), "--format", "html").out
    page = Page(html)
    assert (page.tags["svg"], page.tags["script"], page.tags["link"], page.tags["img"]) == (
        5,
        0,
        0,
        0,
    )
    assert all(
        value.startswith("#") for key, value in page.attributes if key.endswith(("href", "src"))
    )
    ids = [value for key, value in page.attributes if key == "id"]
    assert len(ids) == len(set(ids))
    assert "://" not in html
    assert HOSTILE in page.text


def test_the_page_says_what_reproduces_it(cli):
    arguments = ["evaluate", "sulfur-in-diesel", "--seed", "77", "--trials", "1e4", "--format"]
    result, html = json.loads(cli(*arguments, "json").out), cli(*arguments, "html").out
    assert all(file["sha256"] in html for file in result["files"])
    assert "<dd>77</dd>" in html
    assert html == cli(*arguments, "html").out


@pytest.mark.parametrize(
    ("equation", "shown"),
    [
        ("a - (b - c)", "a−(b−c)"),
        ("a * (b + c)", "a⋅(b+c)"),
        ("-a*b + -c", "−a⋅b+(−c)"),
        ("a - -b*c", "a+b⋅c"),
        ("(a*b)^2 * -2", "(a⋅b)2⋅(−2)"),
        ("(-a*b)^2", "((−a)⋅b)2"),
        ("alpha_0 * (t - 20 [degC])", "α0⋅(t−20°C)"),
        ("if(a <= b, 1e-9, abs(c))", "if(a≤b,1×10−9,|c|)"),
    ],
)
def test_mathml_keeps_the_meaning(equation, shown):
    markup = typeset(Formula("y", equation), ENGLISH).replace("<wbr>", "")
    assert "".join(ElementTree.fromstring(f"<p>{markup}</p>").itertext()) == f"y={shown}"


def _chromium(*arguments):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --user-data-dir=profile"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [CHROMIUM, *flags.split(), *arguments]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH, so the browser test cannot run")
def test_in_a_browser_nothing_is_clipped_and_it_prints_on_a4(cli):
    inputs = {f"a_long_input_name_{i}": (1234.56789 + i, 1.23e-5) for i in range(20)}
    spec = spec_of(" + ".join(f"1/{name}" for name in inputs), **inputs)
    spec["measurands"]["y"]["conformity"] = {"upper": 1, "rule": "simple"}
    spec["measurands"]["z"] = " * ".join(inputs)
    spec["calibrations"] = {"c": {"x": [1, 2, 3], "y": [1, 2.1, 2.9]}}
    spec["comparisons"] = {"d": {"differences": [1, 2, 3, 4, 6], "method": "percentile"}}
    cli(
        "evaluate",
        write(json.dumps(spec)),
        "--trials",
        "1e4",
        "--language",
        "pt-BR",
        "-o",
        "r.html",
    )
    page = Path("r.html").read_text(encoding="utf-8")
    # The page forbids scripts, so the measuring one goes into a copy that does not.
    probe = write(re.sub("<meta http-equiv[^>]*>", "", page) + MEASURE, "probe.html")
    dom = _chromium("--window-size=900,1200", "--dump-dom", probe.resolve().as_uri())
    found = json.loads(unescape(re.search("<title>(.*?)</title>", dom)[1]))
    assert found == {"wide": 0, "clipped": 0, "plots": 7, "stacked": True}
    _chromium("--print-to-pdf=r.pdf", Path("r.html").resolve().as_uri())
    size = re.search(rb"/MediaBox \[0 0 ([0-9.]+) ([0-9.]+)\]", Path("r.pdf").read_bytes())
    assert [float(side) for side in size.groups()] == pytest.approx([595, 842], abs=1)
