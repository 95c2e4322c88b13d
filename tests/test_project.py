"""The layers, the manual's links and the README's example."""

import ast
import re
from pathlib import Path

import pytest

from tests.support.cli import run

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "xlhydraulics"
LAYERS = "errors collector files hydraulics catalog job solver design workbook excel udfs cli __main__".split()  # noqa: SIM905
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("udf_docs/*.md"))]


def test_a_layer_imports_only_from_those_above_it():
    upward = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        layer = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("xlhydraulics."):
                upward += [(path.name, node.module)] * (LAYERS.index(node.module.split(".")[1]) > layer)
    assert upward == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), (target, anchor)


def test_the_readme_shows_what_its_command_prints(tmp_path):
    done = run("calc", ROOT / "workbooks/examples/grid.toml", "-o", tmp_path)
    assert done.status == 0
    assert f"```\n{done.out}```" in (ROOT / "README.md").read_text(encoding="utf-8")
