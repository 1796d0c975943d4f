"""Every spec, command and figure in the docs is run."""

import doctest
import re
import shlex

import pytest
import typer
import yaml

import engine
from engine.commands import app
from support import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def _blocks(page):
    return re.findall(
        r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if _blocks(page)], ids=lambda page: page.name
)
def test_examples(page, cli):
    for kind, name, body in _blocks(page):
        if name:
            write(body, name)
        for command, shown in re.findall(
            r"^\$ engine (.*)\n((?:[^$\n].*\n|\n)*)", body * (kind == "console"), re.M
        ):
            run = cli(*shlex.split(command))
            assert run.status == ("error[" in shown), run.err
            pattern = "(?s:.*)".join(map(re.escape, shown.rstrip().split("...")))
            assert not shown or re.fullmatch(pattern, (run.out + run.err).rstrip()), run.out
        if kind == "yaml":
            assert name
            is_spec = not name.startswith(".") and f"{name}:" not in page.read_text(
                encoding="utf-8"
            )
            assert engine.validate(name) == [] if is_spec else yaml.safe_load(body)
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(body, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        # Those that need a cluster or a CI service are at least parsed.
        for command in re.findall(
            r"(?:^|- |run: )engine (.*)", body * (kind in ("sh", "yaml")), re.M
        ):
            verb, *arguments = shlex.split(command)
            assert typer.main.get_command(app).commands[verb].make_context(verb, arguments).params


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")


def test_the_pre_commit_hook(cli, power):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_bytes())
    assert cli(*hook["entry"].split()[1:], *hook["args"]).out.startswith("Checked 1 spec")
