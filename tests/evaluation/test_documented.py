"""Runs the worked examples of docs/calculations.md, and the stored cases."""

import json
import re
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

from tests.evaluation.helpers import result_of
from tests.factories import CASES, case

PAGE = (Path(__file__).parents[2] / "docs" / "calculations.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```json\n(.*?)```\n\n\| Result .*?\n\|---.*?\n(.*?)\n\n", PAGE, re.S)


def test_every_example_on_the_page_has_a_table_that_is_run():
    assert len(EXAMPLES) == PAGE.count("```json") > 0


@pytest.mark.parametrize(("source", "table"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_a_worked_example(source, table):
    data = json.loads(source)
    for entry in data["bids"]:
        entry.setdefault("supplier", {"name": entry["id"]})
    result = result_of(data)
    for row in table.splitlines():
        path, expected = (cell.strip(" `") for cell in row.split("|")[1:3])
        found = result
        for step in path.split("."):
            found = found[int(step)] if isinstance(found, list) else found[step]
        shown = ", ".join(found) if isinstance(found, list) else json.dumps(found).strip('"')
        assert shown == expected, path


def holds(expected, found):
    """Whether the result contains what a case expects; amounts are compared as numbers."""
    if isinstance(expected, dict):
        return all(
            not set(value) & {entry["kind"] for entry in found[key.removeprefix("no_")]}
            if key in ("no_findings", "no_obstacles")
            else holds(value, found.get(key))
            for key, value in expected.items()
        )
    if isinstance(expected, list) and expected and isinstance(expected[0], dict):
        return all(any(holds(entry, other) for other in found) for entry in expected)
    try:
        return Decimal(expected) == Decimal(found)
    except (InvalidOperation, TypeError, ValueError):
        return expected == found


@pytest.mark.parametrize(
    "name",
    sorted(
        p.stem
        for kind in ("score", "finding", "guard", "award", "reference")
        for p in CASES.glob(f"{kind}-*.json")
    ),
)
def test_a_stored_case(name):
    assert holds(case(name)["expect"], result_of(case(name)["tender"]))
