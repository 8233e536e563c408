import json
from decimal import Decimal
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse

from offers.forms.criteria.setups import SETUPS
from offers.models.committee import CommitteeMember
from offers.models.scoring import Criterion, CriterionValue, Mark
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.evaluation.helpers import PRICE, in_sections, with_quality
from tests.factories import CASES, bid, case, one_item, text_of
from tests.forms import OpenForm

pytestmark = pytest.mark.slow

AWARDS = sorted(path.stem for path in CASES.glob("award-*.json"))
EVERY_KEY = Path(__file__).parents[1] / "services" / "every_key.json"


def url(route, tender, *args, **query):
    return reverse(route, args=[tender.pk, *args], query=query)


def at(route, tender, name, lot=None, **query):
    row = next(x for x in tender.criteria.filter(lot__code=lot) if name in (x.name, x.code))
    return url(route, tender, row.pk, **query)


def evaluated(tender):
    tender.refresh_from_db()
    return evaluation_of(tender)


def figures(tender):
    """What each bid is ranked on, best first."""
    return [
        (r.bid.id, str(next(x for x in (r.ranked_on, r.score, r.price) if x is not None)))
        for lot in evaluated(tender).lots
        for r in lot.ranked
    ]


def enter(client, address, *numbers):
    form = OpenForm(client, address)
    boxes = [name for name in form.values if name.startswith("bid")]
    assert form.send(dict(zip(boxes, numbers, strict=True))), text_of(form.response)


def errors(form):
    return {key: " ".join(each) for key, each in form.response.context["form"].errors.items()}


def consent(form):
    return {key: "on" for key in form.response.context["form"].fields if key.startswith("discard")}


def rows(name, *pairs):
    return {
        f"{name}-{row}-{n}": text for row, pair in enumerate(pairs) for n, text in enumerate(pair)
    }


@pytest.mark.parametrize(
    ("setup", "typed", "example", "values", "expected"),
    [
        ("lowest-price", {}, "1. Supplier A 100.00 CZK", {}, [("A", "100.00"), ("B", "125.00")]),
        (
            "warranty",
            {},
            "30 × 24 / 48 = 15.00",
            {"Warranty": ("12", "36")},
            [("B", "86.00"), ("A", "80.00")],
        ),
        (
            "quality",
            {"rescale": "on"},
            "60 × 5 / 10 = 30.00",
            {"Technical solution": ("4", "8"), "Experience of the team": ("4", "8")},
            [("B", "88.00"), ("A", "80.00")],
        ),
        (
            "quality",
            rows("subs", ("", ""), ("", "")),
            "40 × 9 / 10 = 36.00",
            {"Quality": ("4", "8")},
            [("B", "80.00"), ("A", "76.00")],
        ),
        (
            "several-prices",
            {"prices-0-1": "20", "prices-1-1": "80"},
            "50 × 60.00 / 100.00 = 30.00",
            {},
            [("B", "92.00"), ("A", "70.00")],
        ),
        (
            "bands",
            rows("bands", ("3", "4"), ("5", "7"), ("10", "10"), ("1", "1")),
            "30 × 7 / 10 = 21.00",
            {"Years of experience": ("2", "10")},
            [("B", "86.00"), ("A", "73.00")],
        ),
        (
            "multiple",
            {"factor": "1.5"},
            "70 × (110.00 − 200.00) / (100.00 − 200.00) = 63.00",
            {"Quality": ("5", "10")},
            [("A", "85.00"), ("B", "65.00")],
        ),
        (
            "in-money",
            {"weight": "50"},
            "110.00 − 27.00 = 83.00",
            {"Quality": ("2", "9")},
            [("B", "80.00"), ("A", "90.00")],
        ),
        (
            "per-point",
            {},
            "110.00 / 90.00 ≈ 1.22",
            {"Quality": ("5", "10")},
            [("B", "1.25"), ("A", "2.00")],
        ),
    ],
)
def test_each_setup(client, make_tender, setup, typed, example, values, expected):
    tender = make_tender(in_sections(("60", "40"), ("100", "25")))
    form = OpenForm(client, url("scoring_setup", tender, setup))
    assert example in text_of(form.response)
    assert ("made up" in text_of(form.response)) == bool(values)
    assert form.send(typed), errors(form)
    for name, numbers in values.items():
        enter(client, at("criterion_values", tender, name), *numbers)
    assert figures(tender) == expected
    assert "add up to" not in text_of(client.get(url("scoring", tender)))


def test_a_preview_follows_the_form_and_saves_nothing(client, make_tender):
    tender = make_tender(with_quality(["100", "125"], ["12", "36"], method="highest_ratio"))
    form = OpenForm(client, url("scoring_setup", tender, "warranty"))
    text = text_of(client.post(form.url, form.data({"preview": "", "name": "q", "weight": "60"})))
    for words in ("own bids", "60 × 12 / 36 = 20.00", "add up to 130", "stays: q (2 values)"):
        assert words in text
    form = OpenForm(client, at("criterion_edit", tender, "q"))
    text = text_of(client.post(form.url, form.data({"preview": "", "cap": "24"})))
    assert "36 (counts as 24) 50 × 24 / 24 = 50.00" in text
    assert figures(tender) == [("B", "90.00"), ("A", "66.67")]


def test_a_setup_keeps_what_fits_and_asks_before_deleting_the_rest(client, make_tender):
    marks = [[{"mark": mark, "by": "Member"}] for mark in "48"]
    data = with_quality(["100", "125"], marks, name="Technical solution", method="points", max="10")
    tender = make_tender(data)
    assert OpenForm(client, url("scoring_setup", tender, "quality")).send()
    assert {str(mark.criterion.group) for mark in Mark.objects.all()} == {"Quality"}
    form = OpenForm(client, url("scoring_setup", tender, "in-money"))
    assert "Technical solution (2 marks)" in text_of(form.response)
    assert not form.send(name="Technical solution", max="100")
    assert form.send(max="10")
    assert figures(tender) == [("A", "88.00"), ("B", "101.00")]
    form = OpenForm(client, url("scoring_setup", tender, "lowest-price"))
    assert not form.send() and Mark.objects.count() == 2
    assert form.send(consent(form))
    assert (tender.criteria.count(), evaluated(tender).tender.ranking) == (0, "score")


def test_a_stale_setup_deletes_nothing_that_it_did_not_name(client, make_tender):
    tender = make_tender(with_quality(["100", "125"], ["1", None], method="highest_ratio"))
    mine = OpenForm(client, url("scoring_setup", tender, "bands"))
    enter(client, at("criterion_values", tender, "q"), "1", "2")
    assert not mine.send(consent(mine)) and "q (2 values)" in text_of(mine.response)
    assert OpenForm(client, at("criterion_edit", tender, "price")).send(weight="55")
    assert not mine.send(consent(mine)) and "Someone else" in text_of(mine.response)
    assert CriterionValue.objects.count() == 2


def test_a_stale_ranking_undoes_nothing(client, make_tender):
    tender = make_tender(case("award-adjusted-price")["tender"])
    theirs, mine = (OpenForm(client, url("scoring_ranking", tender)) for _tab in range(2))
    assert theirs.send(ranking="price_per_point")
    assert not mine.send() and mine["ranking"] == "price_per_point"


def test_several_prices_need_sections_in_every_lot(client, make_tender):
    tender = make_tender(one_item("1"))
    assert "at least two sections" in text_of(client.get(url("scoring", tender)))
    data = in_sections(("1", "2"))
    data["items"].append({"code": "z", "quantity": "1", "lot": "2", "section": "a"})
    form = OpenForm(client, url("scoring_setup", make_tender(data), "several-prices"))
    assert not form.send() and "b: Lot 2 has no priced items" in errors(form)["prices"]


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"method": "bands"}, "bands", "at least one band"),
        ({"method": "bands"} | rows("bands", ("1", "2"), ("x", "")), "bands", "Row 2, “Points”"),
        ({"method": "bands"} | rows("bands", ("1", "2"), ("1.0", "3")), "bands", "more than once"),
        ({"method": "bands"} | rows("bands", ("1 EUR", "2")), "bands", "EUR"),
        ({"method": "group"}, "criteria", "Name at least one"),
        ({"method": "group"} | rows("criteria", ("Plan", "0")), "criteria", "above zero"),
        ({"method": "linear", "worst_factor": "1"}, "worst_factor", "greater than one"),
        ({"method": "linear", "worst_factor": "2", "worst": "5"}, "worst_factor", "no fixed"),
        ({"method": "highest_ratio", "cap": "2", "floor": "3"}, "cap", "below the lowest"),
        ({"method": "log", "weight": "0"}, "weight", "above zero"),
    ],
)
def test_an_error_stands_at_its_field(client, make_tender, typed, field, words):
    form = OpenForm(client, url("criterion_new", make_tender(one_item("1"))))
    assert not form.send({"name": "N", "weight": "10"} | typed)
    assert list(errors(form)) == [field] and words in errors(form)[field]


def test_bands_caps_and_sections_are_saved_and_dropped_with_their_method(client, make_tender):
    tender = make_tender(in_sections(("60", "40"), ("100", "25")))
    typed = {"name": "N", "weight": "10", "method": "bands", "price_of": "a", "cap": "80"}
    typed |= rows("bands", ("70", "1"), ("0", "4"), ("90", "0"))
    assert OpenForm(client, url("criterion_new", tender)).send(typed)
    assert figures(tender) == [("A", "10.00"), ("B", "2.50")]
    assert "from 0: 4; from 70: 1" in text_of(client.get(url("history", tender)))
    theirs, mine = (OpenForm(client, at("criterion_edit", tender, "N")) for _tab in range(2))
    assert theirs.send({"bands-1-1": "2"})
    assert not mine.send(weight="20") and mine["bands-1-1"] == "2"
    assert mine.send()
    assert figures(tender) == [("A", "20.00"), ("B", "10.00")]
    form = OpenForm(client, at("criterion_edit", tender, "N"))
    assert form.send(method="linear", worst_factor="2")
    assert figures(tender) == [("A", "20.00"), ("B", "13.33")]
    client.post(form.url, {"name": "N", "weight": "20", "method": "lowest_ratio"})
    row = tender.criteria.get()
    assert (row.method, row.cap, row.worst_factor, row.bands) == ("lowest_ratio", 80, None, [])


def test_a_group_comes_and_goes_with_its_sub_criteria(client, make_tender):
    tender = make_tender(one_item("100", "125", criteria=[PRICE]))
    typed = {"name": "Quality", "weight": "50", "method": "group"} | rows("criteria", ("Plan", "3"))
    assert OpenForm(client, url("criterion_new", tender)).send(typed)
    group = tender.criteria.get(name="Quality")
    form = OpenForm(client, url("criterion_new", tender, group=group.pk))
    assert form.send(name="Hours", weight="1", method="lowest_ratio")
    enter(client, at("criterion_values", tender, "Plan"), "4", "8")
    enter(client, at("criterion_values", tender, "Hours"), "10", "5")
    assert figures(tender) == [("B", "82.50"), ("A", "71.25")]
    assert "(2.40 + 1.00) / 4 = 0.85" in text_of(client.get(url("scoring", tender)))
    assert client.get(at("criterion_values", tender, "Quality")).status_code == 404
    assert OpenForm(client, at("criterion_edit", tender, "Quality")).send(rescale="on")
    assert figures(tender) == [("B", "90.00"), ("A", "75.00")]
    stale = OpenForm(client, at("criterion_delete", tender, "Hours"))
    assert OpenForm(client, at("criterion_delete", tender, "Plan")).send()
    assert not stale.send() and "last sub-criterion of “Quality”" in text_of(stale.response)
    assert stale.send()
    assert [row.code for row in tender.criteria.all()] == ["price"]


def test_the_admin_shows_bands_in_words_to_one_who_only_looks(client_for, make_user, make_tender):
    tender = make_tender(case("award-bands")["tender"])
    observer = client_for(make_user("observer", tender, "observer", is_staff=True))
    key = tender.criteria.get(code="y").pk
    page = observer.get(reverse("admin:offers_criterion_change", args=[key]))
    assert "from 3: 4; from 5: 7" in text_of(page)


@pytest.mark.parametrize(
    ("typed", "advice"), [("420.000", "420000, nebo 420."), ("1.234", "1234, nebo 1,2340.")]
)
def test_an_ambiguous_value_gets_advice_in_czech(client_for, officer, make_tender, typed, advice):
    tender = make_tender(with_quality(["1"], [None], method="highest_ratio", unit="měsíců"))
    form = OpenForm(client_for(officer, "cs"), at("criterion_values", tender, "q"))
    assert not form.send({name: typed for name in form.values if name.startswith("bid")})
    assert advice in text_of(form.response) and "měsíců" in text_of(form.response)


def test_a_criterion_with_values_cannot_become_a_group(client, make_tender):
    tender = make_tender(with_quality(["1", "2"], ["1", "2"], name="Q", method="highest_ratio"))
    form = OpenForm(client, at("criterion_edit", tender, "q"))
    assert not form.send({"method": "group"} | rows("criteria", ("Plan", "1")))
    assert "already entered" in errors(form)["method"]


@pytest.fixture
def in_lots(make_tender):
    marks = {id: {"q": [{"mark": m, "by": "one"}]} for id, m in zip("ABCD", "4826", strict=True)}
    return make_tender(
        {
            "criteria": [PRICE, {"code": "q", "weight": "50", "method": "points", "max": "10"}],
            "items": [{"code": "X", "quantity": "1", "lot": lot} for lot in "12"],
            "bids": [
                bid(id, {"X": "100"}, lot=lot, values=marks[id])
                for id, lot in zip("ABCD", "1122", strict=True)
            ],
        }
    )


def switch(client, tender, **query):
    return OpenForm(client, url("lot_criteria", tender, tender.lots.get(code="2").pk, **query))


def test_a_lot_takes_its_marks_to_its_own_criteria_and_back(client, in_lots):
    before = figures(in_lots)
    assert switch(client, in_lots).send()
    assert figures(in_lots) == before
    assert OpenForm(client, at("criterion_edit", in_lots, "price", "2")).send(weight="10")
    form = OpenForm(client, url("criterion_new", in_lots, lot="2"))
    assert form.send(name="Warranty", weight="40", method="highest_ratio")
    enter(client, at("criterion_values", in_lots, "Warranty", "2"), "24", "12")
    assert figures(in_lots) == [*before[:2], ("C", "60.00"), ("D", "60.00")]
    form = switch(client, in_lots, general="")
    assert not form.send() and "Warranty (2 values)" in text_of(form.response)
    assert form.send(consent(form))
    assert figures(in_lots) == before and in_lots.criteria.count() == 2


def test_the_tenders_setup_leaves_a_lots_own_criteria_alone(client, in_lots):
    assert switch(client, in_lots).send()
    in_lots.lots.update(ranking="")
    assert OpenForm(client, url("scoring_setup", in_lots, "per-point", lot="1")).send(name="q")
    assert figures(in_lots) == [("B", "1.25"), ("A", "2.50"), ("D", "80.00"), ("C", "60.00")]
    form = OpenForm(client, url("scoring_ranking", in_lots, lot="2"))
    assert not form.send(ranking="adjusted_price") and "First delete" in errors(form)["ranking"]
    assert OpenForm(client, url("scoring_ranking", in_lots, lot="1")).send(ranking="score")
    assert figures(in_lots)[:2] == [("B", "80.00"), ("A", "40.00")]


def test_a_form_for_a_lots_own_criteria_does_not_reach_the_tenders(client, in_lots):
    assert switch(client, in_lots).send()
    form = OpenForm(client, url("criterion_new", in_lots, lot="2"))
    assert switch(client, in_lots, general="").send()
    assert not form.send(name="Warranty", weight="40", method="highest_ratio")
    assert in_lots.criteria.count() == 2


def test_a_member_owes_and_gives_marks_by_lot(client, client_for, make_user, in_lots):
    user = make_user("one", in_lots, "committee")
    with editing(in_lots, None) as writer:
        writer.add(CommitteeMember(tender=in_lots, name="one", user=user))
    member = client_for(user)
    assert switch(client, in_lots).send()
    assert "Give your marks" not in text_of(member.get(url("tender", in_lots)))
    form = OpenForm(client, url("withdraw_marks", in_lots))
    assert form.send(by=":one", lot=in_lots.lots.get(code="2").pk)
    text = text_of(member.get(url("tender", in_lots)))
    assert text.count("Give your marks") == 1 and "marks for “Lot 2 – q”" in text
    form = OpenForm(member, at("criterion_marks", in_lots, "q", "2"))
    assert form.send({name: "5" for name in form.values if name.startswith(("bid", "reason"))})
    assert figures(in_lots) == [("B", "90.00"), ("A", "70.00"), ("C", "75.00"), ("D", "75.00")]


def test_the_admin_takes_bands_sections_and_groups_without_json(client, make_tender):
    tender = make_tender(in_sections(("60", "40"), ("100", "25")))
    new = {"tender": tender.pk, "code": "c", "weight": "10", "method": "bands", "price_of": "z"}
    form = OpenForm(client, reverse("admin:offers_criterion_add"))
    assert not form.send(new | rows("bands", ("0", "4"), ("70", "1")))
    assert "The sections are: a, b." in text_of(form.response)
    assert form.send(tender=tender.pk, price_of="a")
    form = OpenForm(
        client, reverse("admin:offers_criterion_change", args=[tender.criteria.get().pk])
    )
    assert form.send({"bands-1-1": "2"})
    assert figures(tender) == [("A", "10.00"), ("B", "5.00")]
    form = OpenForm(client, reverse("admin:offers_criterion_add"))
    assert form.send(
        new | {"code": "g", "method": "group", "price_of": ""} | rows("criteria", ("Plan", "1"))
    )
    sub = Criterion.objects.get(group__code="g", max=Decimal(10))
    client.post(reverse("admin:offers_criterion_delete", args=[sub.pk]), {"post": "yes"})
    assert [row.code for row in tender.criteria.all()] == ["c"]


BANDED = {"code": "price", "weight": "1", "method": "bands"} | {
    "bands": [{"from": "50", "points": "2"}, {"from": "110", "points": "1"}]
}


@pytest.mark.parametrize(
    ("data", "route", "query", "words"),
    [
        ("adjusted-price", "scoring", {}, "81,000.00 − 4,500.00 = 76,500.00"),
        ("adjusted-price", "scoring", {}, "Weight 5,000.00 CZK"),
        ("adjusted-price", "sensitivity", {"months": "1", "s0": "2"}, "157,500.00 CZK"),
        ("capped-value", "scoring", {}, "(counts as"),
        ("criteria-by-lot", "sensitivity", {"lot": "2"}, "If the weights were different"),
        ("no-price", "sensitivity", {}, "No price is evaluated, so no other price"),
        ("total-only", "sensitivity", {}, "totals that they state"),
        ("several-prices", "sensitivity", {}, "scored in parts"),
        ("sub-criteria", "sensitivity", {}, "sub-criteria are not tested"),
        ("framework", "sensitivity", {}, "last place in the agreement"),
        ("one-lot-each", "sensitivity", {}, "how safe the allocation is"),
        (one_item("100", "125", criteria=[BANDED]), "sensitivity", {}, "or in bands"),
        (one_item("-5", "125"), "sensitivity", {}, "price is negative"),
    ],
)
def test_a_page_shows_the_sum_or_says_why_not(client, make_tender, data, route, query, words):
    tender = make_tender(case(f"award-{data}")["tender"] if isinstance(data, str) else data)
    assert words in text_of(client.get(url(route, tender, **query)))


@pytest.mark.parametrize("name", [*AWARDS, "every key"])
def test_every_page_opens_and_an_untouched_form_changes_nothing(
    client_for, officer, make_tender, name
):
    data = case(name)["tender"] if name in AWARDS else json.loads(EVERY_KEY.read_text("utf-8"))
    tender, client = make_tender(data), client_for(officer, "cs")
    before = evaluated(tender)
    for lot in before.lots:
        query = {"lot": lot.lot.code}
        routes = ("scoring", "sensitivity", "scoring_setups", "scoring_ranking", "criterion_new")
        pages = [url(route, tender, **query) for route in routes]
        pages += [url("scoring_setup", tender, x, **query) for x in SETUPS if x != "several-prices"]
        factors = {f"s{n}": "2" for n in range(len(lot.sections))}
        pages.append(url("sensitivity", tender, months=2, **factors, **query))
        assert [page for page in pages if client.get(page).status_code != 200] == []
    for row in tender.criteria.all():
        form = OpenForm(client, url("criterion_edit", tender, row.pk))
        assert form.response.context["preview"].lot.ranked
        assert form.send(name=row.name or str(row), price_of=row.price_of), errors(form)
        form = OpenForm(client, reverse("admin:offers_criterion_change", args=[row.pk]))
        assert form.send(), text_of(form.response)
    for lot in tender.lots.filter(own_criteria=False):
        for query in ({}, {"general": ""}):
            assert OpenForm(client, url("lot_criteria", tender, lot.pk, **query)).send()
    after = evaluated(tender).bids
    assert {id: (x.rank, x.score) for id, x in after.items()} == {
        id: (x.rank, x.score) for id, x in before.bids.items()
    }


@pytest.mark.browser
def test_the_example_follows_the_typing_in_czech(page, sign_in, officer, make_tender):
    tender = make_tender(one_item("100", "125"))
    sign_in(officer)
    page.goto(url("scoring", tender))
    page.click("text=Cena a body podle pásem")
    page.click("text=Přidat řádek")
    page.get_by_label("Od hodnoty 5").fill("20")
    page.get_by_label("Body 5").fill("15")
    page.wait_for_selector("#preview[aria-busy=false] >> text=30 × 15 / 15 = 30,00")
    assert Axe().run(page).violations_count == 0
    page.click("main .actions button")
    page.wait_for_selector("text=od 10: 10; od 20: 15")


def test_a_preview_leaves_out_a_bid_beyond_another_limit(client, make_tender):
    prices, values = ["100", "125", "80"], ["24", "36", "12"]
    tender = make_tender(with_quality(prices, values, method="highest_ratio", at_least="24"))
    assert "50 × 100.00 / 125.00" in text_of(client.get(at("criterion_edit", tender, "price")))


def test_a_setup_takes_weights_in_per_cent(client, make_tender):
    tender = make_tender(in_sections(("60", "40"), ("100", "25")))
    form = OpenForm(client, url("scoring_setup", tender, "quality"))
    assert form.send({"price_weight": "70 %", "weight": "30%", "subs-0-1": "55 %"}), errors(form)
    assert [x.weight for x in evaluated(tender).tender.all_criteria] == [70, 30, 55, 40]
    form = OpenForm(client, url("scoring_setup", tender, "several-prices"))
    assert form.send({"prices-0-1": "50 %"}), errors(form)


def test_a_name_with_a_full_stop_ends_its_sentence(client, make_tender):
    data = with_quality(["100", "125"], [[], []], method="points", max="10")
    tender = make_tender(data | {"committee": [{"name": "Jan Novák, Ph.D."}]})
    text = text_of(client.get(url("scoring", tender)))
    assert "from: Jan Novák, Ph.D." in text and "D.." not in text
