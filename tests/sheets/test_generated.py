"""The reader against generated layouts. A failure lists the seeds and their traits."""

import pytest

from tests.sheets.generated_layouts import CRASHED, RIGHT, SILENT, WARNED, check, judge
from tests.sheets.generated_traits import RATES, Layout

SEEDS = range(1, 401)


def sample(quick, slow):
    return pytest.mark.parametrize(
        "seeds",
        [
            pytest.param(SEEDS[:quick], id="quick"),
            pytest.param(SEEDS[quick:slow], id="slow", marks=pytest.mark.slow),
        ],
    )


def listed(results):
    return "\n".join([f"{len(results)} layouts:", *map(str, results)])


def assert_none(results):
    if results:
        pytest.fail(listed(results), pytrace=False)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layouts")
    return [check(Layout(seed), folder) for seed in SEEDS]


@pytest.mark.slow
def test_no_layout_is_wrong_in_silence(results):
    assert_none([result for result in results if result.verdict in (SILENT, CRASHED)])


@pytest.mark.slow
def test_95_per_cent_of_layouts_are_right(results):
    others = [result for result in results if result.verdict != RIGHT]
    assert len(others) * 100 <= len(results) * 5, listed(others)


def test_none_of_a_few_layouts_is_wrong_in_silence(tmp_path):
    results = [check(Layout(seed), tmp_path) for seed in SEEDS[:12]]
    assert_none([result for result in results if result.verdict in (SILENT, CRASHED)])


@sample(5, 60)
def test_a_clean_layout_is_right_and_has_no_warning(seeds, tmp_path):
    results = [check(Layout(seed, clean=True), tmp_path) for seed in seeds]
    assert_none(
        [
            result
            for result in results
            if result.verdict != RIGHT
            or result.warnings
            or (result.layout.has("total_below") and result.reconciled is not True)
        ]
    )


@sample(3, 30)
def test_a_wrong_total_in_a_clean_layout_is_reported(seeds, tmp_path):
    results = [check(Layout(seed, clean=True, wrong_total=True), tmp_path) for seed in seeds]
    assert_none([r for r in results if r.reconciled is not False or not r.warnings])


@pytest.mark.slow
def test_a_wrong_total_in_any_layout_is_reported(tmp_path):
    results = [check(Layout(seed, wrong_total=True), tmp_path) for seed in SEEDS[:60]]
    assert_none(
        [
            result
            for result in results
            if result.verdict in (SILENT, CRASHED)
            or (result.verdict == RIGHT and (result.reconciled is not False or not result.warnings))
        ]
    )


@pytest.mark.slow
def test_the_seeds_show_every_trait(results):
    seen = {trait for result in results for trait in result.layout.traits}
    assert seen == {trait for rates in RATES for trait in rates}


def test_any_difference_makes_a_reading_wrong():
    layout = Layout(1, clean=True)
    first, *rest = items = [
        {"name": i.name, "unit": i.unit, "quantity": str(i.quantity), "unit_price": str(i.price)}
        for i in layout.items
    ]
    assert judge(layout, {"items": items, "warnings": []}).verdict == RIGHT
    for wrong in [rest, items + rest, *([first | {key: "7"}, *rest] for key in first)]:
        assert judge(layout, {"items": wrong, "warnings": []}).verdict == SILENT
        assert judge(layout, {"items": wrong, "warnings": ["Unsure."]}).verdict == WARNED
