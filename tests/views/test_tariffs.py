import json
import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.base.errors import InputError
from offers.evaluation.tenderfile import write_tender
from offers.models.bids import Bid
from offers.models.people import Role
from offers.services.reading import evaluation_of
from offers.services.tariffs import shipped, tariff_of
from offers.tariffs import tariff
from offers.tariffs.countries import EU_ROAMING
from tests.factories import bid, fire_brigade, text_of
from tests.tariffs.helpers import call, case, form_data, import_bill
from tests.tariffs.test_reference import random_mobile_tariff, random_tariff

pytestmark = pytest.mark.slow

SIMPLE = {"directions": {"fixed": ["2"]}, "rates": {"fixed": {"per_minute": "1"}}}
# Each gives plans, a pack, roaming at home prices and a price list.
MOBILE_SEEDS = {"cs": 2, "en": 5}
ROAMING = {
    "directions": {"in": ["*"]},
    "rates": {"in": {"per_minute": "0", "roaming": ["CH", "US"], "incoming": True}},
    "commitment": 24,
}


def editor(tender, action="edit"):
    row = Bid.objects.filter(lot__tender=tender).first()
    return reverse(f"bid_tariff_{action}", args=[tender.pk, row.pk])


def load(client, tender, prices):
    upload = SimpleUploadedFile("tariff.json", json.dumps(prices).encode())
    return client.post(editor(tender, "import"), {"file": upload})


def exported(client, tender):
    return tariff.read(b"".join(client.get(editor(tender, "file")).streaming_content))


def real_calls(client, tender, **query):
    return client.get(reverse("real_calls", args=[tender.pk]), query)


def two_bids(**second):
    """On the sample, A costs 100 a month and B 110, each with a line at 50."""
    line = {"code": "L", "quantity": "1", "per": "month"}
    return {
        "months": 12,
        "items": [line],
        "call_sample": [{"code": "s", "direction": "fixed", "calls": 100, "seconds": 60}],
        "bids": [
            bid("A", {"L": "50"}, call_rates={"fixed": {"per_minute": "1"}}),
            bid("B", {"L": "50"}, **{"call_rates": {"fixed": {"per_minute": "1.10"}}} | second),
        ],
    }


@pytest.mark.parametrize("language", ["cs", "en"])
def test_the_editor_saves_an_untouched_tariff_as_it_was(client_for, officer, tender, language):
    client = client_for(officer, language)
    published = (shipped()[name] for name in ("o2-2012-supreme", "t-mobile-fixed"))
    made_up = (random_tariff(random.Random(seed)) for seed in range(2))
    mobile = random_mobile_tariff(random.Random(MOBILE_SEEDS[language]))
    for prices in *map(tariff.unstructure, published), *made_up, mobile, ROAMING:
        load(client, tender, prices)
        saved = client.post(editor(tender), form_data(client.get(editor(tender))))
        assert saved.status_code == 302
        assert exported(client, tender) == tariff.structure(prices)


def test_the_editor_starts_from_the_bids_rates_and_keeps_what_was_typed(client, tender):
    data = form_data(client.get(editor(tender)))
    assert data["directions-0-per_minute"] == "0.713"
    typed = data | {"directions-0-off_peak": "0.5", "allowances-0-directions": "fixed"}
    page = client.post(editor(tender), typed)
    assert "Give either minutes" in text_of(page)
    assert form_data(page)["directions-0-off_peak"] == "0.5"
    typed |= {"allowances-0-minutes": "100"}
    assert "off_peak needs" in text_of(client.post(editor(tender), typed))
    client.post(editor(tender), typed | {"peak_from": "7:00", "peak_to": "19:00"})
    saved = exported(client, tender)
    assert (str(saved.rates["fixed"].off_peak), saved.free_minutes[0].minutes) == ("0.5", 100)
    client.post(editor(tender, "remove"))
    assert tariff_of(Bid.objects.get()) is None


def test_plans_zones_and_a_price_list_are_typed_and_the_list_is_copied(client, tender, monkeypatch):
    page = client.get(editor(tender))
    assert not any(page.context["form"].used().values())
    typed = form_data(page) | {
        "plans-0-name": "Flat",
        "plans-0-monthly": "300 EUR",
        "plan_rates-0-plan": "Flta",
        "plan_rates-0-directions": "fixed; mobile",
        "plan_rates-0-per_minute": "0",
        "zones-0-name": "Near by",
        "zones-0-countries": "Švýcarsko, EU, deu",
        "zones-0-like_home": "on",
        "directions-0-prefixes": "2 3, @Near by",
        "list_name": "o2-2026",
        "list_percent": "20 %",
    }
    refused = client.post(editor(tender), typed).context["form"]
    assert [field.html_name for field, _error in refused.field_errors()] == ["plans-0-monthly"]
    assert all(refused.used().values())
    typed["plans-0-monthly"] = "300 CZK"
    assert "“Flta” is not one of the plans" in text_of(client.post(editor(tender), typed))
    typed["plan_rates-0-plan"] = "Flat"
    for slip, advice in (
        ({"plan_rates-0-directions": "fixed, mobile"}, "Put semicolons between several"),
        ({"plan_rates-0-price": "0"}, "“fixed” is for calls"),
        ({"directions-0-service": "sms"}, "“fixed” is for messages or data"),
    ):
        assert advice in text_of(client.post(editor(tender), typed | slip))
    client.post(editor(tender), typed)
    saved = exported(client, tender)
    assert saved.zones == {"Near by": ("CH", *EU_ROAMING)}
    assert saved.directions["fixed"] == ("2", "3", "@Near by")
    assert [saved.choices[0].rates[name].per_minute for name in ("fixed", "mobile")] == [0, 0]
    assert (saved.fallback.percent, saved.fallback.rates) == (20, shipped()["o2-2026"].rates)
    monkeypatch.setitem(shipped(), "o2-2026", tariff.structure(SIMPLE))
    client.post(editor(tender), form_data(client.get(editor(tender))))
    assert exported(client, tender) == saved


def test_a_list_in_crowns_is_not_offered_to_a_bid_in_euros(client, make_tender):
    tender = make_tender({"bids": [bid("A", {}, currency="EUR", exchange_rate="25")]})
    typed = form_data(client.get(editor(tender))) | {"list_name": "o2-2026"}
    assert "list_name" in client.post(editor(tender), typed).context["form"].errors
    client.post(editor(tender, "import"), {"published": "o2-2026"})
    assert tariff_of(Bid.objects.get()) is None


def test_a_bad_tariff_file_is_refused(client, tender, make_tender):
    assert "rats: This key is unknown" in text_of(load(client, tender, SIMPLE | {"rats": {}}))
    with pytest.raises(InputError, match=r"bids\[1 “B”\].tariff: rats"):
        make_tender(two_bids(tariff=SIMPLE | {"rats": {}}))


def test_a_bids_tariff_travels_in_the_tender_file(make_tender):
    dumped = json.loads(write_tender(evaluation_of(make_tender(two_bids(tariff=SIMPLE))).tender))
    assert tariff.structure(dumped["bids"][1]["tariff"]) == tariff.structure(SIMPLE)


def test_an_observer_reads_but_does_not_edit(client_for, make_user, tender):
    client = client_for(make_user("observer", tender, Role.OBSERVER))
    assert real_calls(client, tender).status_code == 200
    for action in "edit", "import", "remove":
        assert client.post(editor(tender, action)).status_code == 403


def test_the_shipped_lists_are_shown_and_exported(client):
    page = text_of(client.get(reverse("tariffs")))
    assert "O2 Supreme (2012)" in page
    assert "Profil s 1,5 GB 164.46" in page
    file = client.get(reverse("published_tariff", args=["o2-2026"]))
    assert tariff.read(b"".join(file.streaming_content)) == shipped()["o2-2026"]
    assert client.get(reverse("published_tariff", args=["other"])).status_code == 404


def test_the_order_on_real_calls_may_differ_while_the_ranking_stays(client, make_tender):
    free = {"free_minutes": [{"minutes": 5, "directions": ["fixed"]}]}
    fees = {"fees": [{"name": "Set-up", "amount": "7", "once": True}]}
    tender = make_tender(two_bids(tariff=SIMPLE | free | fees))
    calls = [call("222000001", 600, "2026-01-05 10:00:00"), call("222000001", 1200)]
    import_bill(client, tender, [*calls, call("601000001", 60)])
    page = real_calls(client, tender)
    real = page.context["real"]
    assert [amounts for _month, amounts in real.months] == [[10, 5], [20, 15]]
    # 12 × (50 + 15), and 12 × (50 + 10) + 7
    assert [str(cost.real.price) for cost in real.costs] == ["780.00", "727.00"]
    assert [(cost.official.rank, cost.real.rank) for cost in real.costs] == [(1, 2), (2, 1)]
    assert "have a price, the order differs. First place: Supplier B" in text_of(page)
    assert "Some records have no price" in text_of(page)
    assert "222000001" not in text_of(page)


def test_a_bill_in_another_currency_is_converted(client, make_tender):
    euros = {"currency": "EUR", "exchange_rate": "25"}
    tender = make_tender(two_bids(**euros, call_rates={"fixed": {"per_minute": "0.05"}}))
    import_bill(client, tender, [call("222000001", 600)])
    assert [str(c.average) for c in real_calls(client, tender).context["real"].costs] == [
        "10.00",
        "12.50",
    ]


def test_the_bid_of_2012_on_its_own_calls_with_its_cliff_and_the_list(client, tender):
    import_bill(client, tender, case("fire-brigade")[1])
    page = real_calls(client, tender, list="o2-2012-supreme")
    [cost] = page.context["real"].costs
    assert (str(cost.average), str(cost.real.price)) == ("8275.59", "73441.91")
    assert "the order is the same" in text_of(page)
    assert (
        "O2 Supreme (2012) with the discount that starts at 15,000.00 CZK a month. "
        "The sample reaches 16,930.35 CZK, so 11.4 % fewer calls would lose it."
    ) in text_of(page)
    listed = page.context["listed"]
    # 24 × (4 × 5 999 + 51 × 695 + 3 × 495 + 8 240.71 for the six rounded rows of calls)
    assert (str(listed.net), str(listed.bids[0].percent_below)) == ("1660001.04", "11.5")


def test_a_list_that_may_not_suit_is_never_shown_in_silence(client, make_tender):
    def started(day):
        return make_tender(fire_brigade() | {"procedure": {"started_on": day}})

    assert real_calls(client, started("2012-02-10")).context["chosen"] == "o2-2012-business"
    undated = real_calls(client, started(None))
    assert "because the tender has no date" in text_of(undated)
    assert "listed" not in undated.context
    tender = started("2020-02-10")
    assert "is known to have been valid on" in text_of(real_calls(client, tender))
    asked = text_of(real_calls(client, tender, list="o2-2026-mobile"))
    assert "This list was not yet valid" in asked
    assert "This list is of another kind" in asked


def test_a_cliff_needs_matching_rates_or_a_tier_of_the_bids_own(client, make_tender):
    other = fire_brigade()
    other["bids"][0]["call_rates"]["fixed"]["per_minute"] = "0.72"
    assert not real_calls(client, make_tender(other)).context["cliffs"]
    for start, margins in ("90", ["10.0"]), ("50", []):
        tiers = {"volume_discounts": [{"from": start, "percent": {"fixed": "20"}}]}
        cliffs = real_calls(client, make_tender(two_bids(tariff=SIMPLE | tiers))).context["cliffs"]
        assert [str(cliff.margin) for cliff in cliffs] == margins


def test_an_unknown_list_price_stays_out_of_the_sums(client, tender):
    address = reverse("price_list_import", args=[tender.pk, tender.lots.get().pk])
    client.post(address, {"published": "t-mobile-fixed"})
    page = real_calls(client, tender)
    assert (page.context["chosen"], page.context["listed"].unknown) == ("own", 4)
    # 24 × (52 926 for the lines + 278.07 + 548.91 for non-public networks)
    assert str(page.context["listed"].bids[0].net) == "1290071.52"
