"""docs/job-format.md is complete and true.

To rewrite its tables from the model: ``python -m tests.job.test_format_page``.
"""

import re
import tomllib
from pathlib import Path

import xlhydraulics.job
from xlhydraulics import calculate, load
from xlhydraulics.catalog.fitting_codes import LEGEND
from xlhydraulics.hydraulics.units import label
from xlhydraulics.job.keys import keys_of
from xlhydraulics.job.model import TABLES
from xlhydraulics.job.reading import limits
from xlhydraulics.job.reading.names import PARTS, TOP, measures
from xlhydraulics.job.typed.unit_names import units_of

PAGE = Path(__file__).parents[2] / "docs" / "job-format.md"
KINDS = {"flag": "yes or no", "count": "whole number", "curve": "curve of flow and pressure"}
INTRODUCTIONS = {
    TOP: "",
    "design": "The criteria for the whole job.",
    "areas": "A set of outlets that flow together. With no areas, every sprinkler flows. An area also takes every key "
    "of `design`, as an override.",
}


def table(*rows):
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def key_row(key):
    about = key.about
    holds = about.unit or KINDS.get(about.kind, about.kind)
    if about.quantity:
        holds = f"{label(about.quantity, 'US')} or {label(about.quantity, 'SI')}"
    choices = f" One of {', '.join(f'`{name}`' for name in about.choices)}." if about.kind == "choice" else ""
    return f"**`{key.name}`**" if key.required else f"`{key.name}`", holds, about.hint + choices


def keys_text():
    blocks, seen = [], set()
    for name, kind in PARTS.items():
        rows = []
        for key in keys_of(kind).values():
            if name != "areas" or key.name not in keys_of(PARTS["design"]):
                first, holds, meaning = key_row(key)
                rows.append((first, holds, key.about.hint if key.about.choices in seen else meaning))
                seen.add(key.about.choices)
        blocks.append("### Top level" if name == TOP else f"### `{name}`{' (a table)' * (name in TABLES)}")
        blocks += [INTRODUCTIONS.get(name, kind.__doc__), table(("Key", "Holds", "Meaning"), *rows)]
    return "\n\n".join(filter(None, blocks))


def units_text():
    used = dict.fromkeys(
        measure for kind in PARTS.values() for key in keys_of(kind).values() for measure in measures(key)
    )
    names = {"min": "duration", "cP": "viscosity", "k": "K-factor"}
    rows = [
        (names.get(name, name.replace("_", " ")), ", ".join(units_of(name))) for name in used if len(units_of(name)) > 1
    ]
    return table(("Measure", "Units"), *rows)


def with_tables(page):
    fittings = table(("Code", "Fitting"), *((f"`{code}`", name) for code, name in LEGEND.items()))
    texts = {"keys": keys_text(), "units": units_text(), "fittings": fittings}
    return re.sub(
        r"(<!-- (?!end)(\w+) -->\n).*?(?=<!-- end -->)", lambda at: f"{at[1]}{texts[at[2]]}\n", page, flags=re.S
    )


def page():
    return PAGE.read_text(encoding="utf-8")


def test_every_key_is_listed():
    assert "<!-- keys -->" in page()
    assert page() == with_tables(page()), "run: python -m tests.job.test_format_page"


def test_every_warning_is_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(xlhydraulics.job.__file__).parent.rglob("*.py"))
    codes = set(re.findall(r'(?:\.warn\(\s*|code=)"([a-z-]+)"', source)) - {"unconnected"}
    assert set(re.findall(r"^\| `([a-z-]+)` \|", page().split("## Warnings")[1].split("## ")[0], re.M)) == codes


def test_the_limits_are_those_in_force():
    section = page().split("## Limits")[1].split("## ")[0]
    for name, limit in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{limit // limits.MEGABYTE} MB" if name.endswith("BYTES") else f" {limit:,} ") in section


def test_the_example_calculates():
    job = load(tomllib.loads(re.search("```toml(.*?)```", page(), re.S)[1]))
    assert calculate(job).passes


if __name__ == "__main__":
    PAGE.write_text(with_tables(page()), encoding="utf-8", newline="\n")
