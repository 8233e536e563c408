from datetime import date
from pathlib import Path

import pytest

from offers.evaluation.tenderfile import read_tender
from offers.services.tariffs import current_on, shipped
from offers.tariffs.suitability import day_of, doubts, may_be_bid, networks_in, suited

FIXTURES = Path(__file__).parents[2] / "fixtures"
FIXED, MOBILE = {"fixed"}, {"mobile"}


@pytest.mark.parametrize(
    ("day", "networks", "name"),
    [
        (date(2012, 1, 31), FIXED, None),
        (date(2012, 2, 29), FIXED, "o2-2012-business"),
        (date(2012, 3, 1), FIXED, "o2-2012-supreme"),
        (date(2012, 3, 1), MOBILE, None),
        (date(2013, 3, 1), FIXED, None),
        (date(2026, 5, 31), FIXED, None),
        (date(2026, 6, 1), FIXED, "o2-2026"),
        (date(2027, 5, 31), MOBILE, "o2-2026-mobile"),
        (date(2026, 6, 1), FIXED | MOBILE, None),
        (date(2026, 6, 1), set(), None),
        (None, FIXED, None),
    ],
)
def test_only_a_list_of_the_tenders_time_and_kind_is_chosen(day, networks, name):
    assert suited(shipped(), day, networks) == name


@pytest.mark.parametrize(
    ("path", "day", "networks"),
    [
        ("demo/1-fire-brigade", date(2012, 2, 27), FIXED),
        ("demo/2-fire-brigade-as-printed", None, FIXED),
        ("demo/4-quality", date(2026, 3, 2), set()),
        ("templates/voice.en", None, FIXED),
        ("templates/framework.cs", None, FIXED | MOBILE),
    ],
)
def test_the_day_and_kind_of_a_tender(path, day, networks):
    tender = read_tender((FIXTURES / f"{path}.json").read_bytes())
    assert (day_of(tender), networks_in(tender.items)) == (day, networks)


def test_each_reason_against_a_list_is_given():
    lists, day = shipped(), date(2020, 1, 1)
    assert doubts(lists["o2-2026-mobile"], day, FIXED) == ["later", "other_kind"]
    assert doubts(lists["o2-2012-trend"], day, FIXED | MOBILE) == ["outdated", "one_kind"]
    assert doubts(lists["o2-older-mobile"], day, set()) == ["list_undated", "kind_unknown"]


def test_a_bid_may_rest_on_a_list_that_is_about_to_take_effect():
    days = date(2011, 3, 1), date(2012, 2, 22), None, date(2026, 6, 1)
    supreme = shipped()["o2-2012-supreme"]
    assert [may_be_bid(supreme, day, FIXED) for day in days] == [False, True, True, False]
    assert not may_be_bid(supreme, None, MOBILE)


def test_the_current_list_is_a_fixed_one():
    assert current_on(date(2026, 6, 1)) == "o2-2026"
