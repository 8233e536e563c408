"""Plans, periods, zones and the fallback, on bills small enough to work out by hand."""

from datetime import date

import pytest
from django.core.management import call_command
from django.utils import translation

from offers.base.errors import InputError
from offers.tariffs import tariff
from offers.tariffs.description import describe
from tests.tariffs.helpers import LINE, call, data, rate, sms, write_calls

OTHER = "950000002"
METERED = {"directions": {"any": ["*"]}, "rates": {"any": {"per_minute": "1", "billing": "60+60"}}}
UNLIMITED = {"name": "Unlimited", "monthly": "100", "rates": {"any": {"per_minute": "0"}}}
PLANS = METERED | {"plans": [{"name": "Metered", "monthly": "10"}, UNLIMITED]}
TWO_LINES = [call("602000000", 12_000), call("602000000", 1200, line=OTHER)]


def pack(name, monthly, megabytes):
    rates = {"data": {"service": "data", "price": "1", "unit": 1024}}
    free = [{"units": megabytes * 1024, "directions": ["data"]}]
    return {"name": name, "monthly": monthly, "rates": rates, "free_units": free}


PACKS = PLANS | {
    "directions": {"any": ["*"], "data": ["*"]},
    "packs": [pack("S", "20", 100), pack("L", "50", 1536)],
}
ZONES = {
    "zones": {"EU": ["Německo", "AT"], "America": ["USA"]},
    "like_home": {"zones": ["EU"], "billing": "30+1"},
    "directions": {"mobile": ["6"], "america": ["@America"], "world": ["+"], "away": ["*"]},
    "rates": {
        "mobile": {"per_minute": "6", "billing": "60+60"},
        "america": {"per_minute": "10"},
        "world": {"per_minute": "20"},
        "away": {"per_minute": "50", "roaming": ["*"]},
    },
}


def test_each_line_takes_its_cheapest_plan(tmp_path, capsys):
    found = rate(PLANS, TWO_LINES)
    assert (found["net"], found["plans"]) == ("130.00", {LINE: "Unlimited", OTHER: "Metered"})
    assert found["single_plans"] == {"Metered": "240.00", "Unlimited": "200.00"}
    (tmp_path / "t.json").write_text(tariff.write(tariff.structure(PLANS)))
    calls = write_calls(tmp_path / "c.csv", TWO_LINES)
    call_command("rate", tmp_path / "t.json", calls, "--from=2026-03-02", "--to=2026-03-31")
    printed = capsys.readouterr().out.splitlines()
    assert printed[0] == "2026-03 (2026-03-02 – 2026-03-31)"
    assert [LINE, "Unlimited"] in map(str.split, printed)


def test_a_plan_inherits_the_billing_and_a_tie_goes_to_the_first():
    half = {"name": "Half", "monthly": "11", "rates": {"any": {"per_minute": "0.5"}}}
    plans = [half, {"name": "Metered", "monthly": "10"}]
    # 61 seconds are two minutes, so both cost 12.
    for listed in plans, plans[::-1]:
        found = rate(METERED | {"plans": listed}, [call("602000000", 61)])
        assert (found["net"], found["plans"]) == ("12.00", {LINE: listed[0]["name"]})


def test_a_line_with_data_needs_a_pack():
    found = rate(PACKS, [*TWO_LINES, data(110 * 1024), data(140 * 1024, line="950000003")])
    assert found["packs"] == {LINE: "S", "950000003": "L"}
    assert found["net"] == "220.00"  # 100 + 20 + 10, 10 + 20, and 10 + 50


def test_a_plan_never_wins_by_leaving_records_unpriced():
    voice = {"name": "Voice", "monthly": "1", "rates": METERED["rates"]}
    surf = pack("Surf", "1", 1)
    both = surf | {"name": "Both", "monthly": "90", "rates": surf["rates"] | voice["rates"]}
    prices, calls = {"directions": PACKS["directions"]}, [call("602000000", 60), data(1)]
    found = rate(prices | {"plans": [voice, surf, both]}, calls)
    assert found["single_plans"] == {"Voice": None, "Surf": None, "Both": "91.00"}
    assert found["plans"] == {LINE: "Both"}
    with pytest.raises(InputError, match=f"No one plan prices all that the line {LINE} uses"):
        rate(prices | {"plans": [voice, surf]}, calls)


@pytest.mark.parametrize("pro_rata", [False, True])
def test_part_of_a_billing_period(pro_rata):
    prices = METERED | {
        "billing_day": 15,
        "pro_rata": pro_rata,
        "free_minutes": [{"minutes": 30, "directions": ["any"]}],
        "fees": [{"name": "Line", "amount": "50"}],
    }
    days = ["04-29 23:59:59", "04-30 00:00:00", "05-14 23:59:59", "06-15 00:00:00"]
    calls = [call("602000000", 900, f"2026-{day}") for day in days]
    # Half of the first period: 25 in fees, and 15 free minutes of the 30.
    found = rate(prices, calls, (date(2026, 4, 30), date(2026, 6, 14)))
    assert {name: month["net"] for name, month in found["months"].items()} == {
        "2026-04": "40.00" if pro_rata else "50.00",
        "2026-05": "50.00",
    }
    assert (found["calls"], found["outside"]) == (2, 2)


def test_a_row_that_is_no_record_carries_no_minutes_into_the_first_month():
    free = {"free_minutes": [{"minutes": 1, "directions": ["any"], "rollover": True}]}
    found = rate(METERED | free, [call("602000000", 120), ["Total", "", "", "", "", "", "", ""]])
    assert (found["skipped"], found["net"]) == (1, "1.00")


def test_zones_and_roaming_at_home_prices():
    found = rate(
        ZONES,
        [
            call("602000000", 10, roaming="DEU"),
            call("+43100000000", 40, roaming="germany"),
            call(LINE, 600, line="602000000", roaming="EU", way="incoming"),
            call("+12125550100", 60, roaming="Rakousko"),
            call("602000000", 60, roaming="Japonsko"),
            call("602000000", 60, roaming="Zóna 1"),
            call("+12125550100", 60),
            call("+18765550100", 60),
        ],
    )
    directions = {"mobile": "7.00", "america": "10.00", "world": "20.00", "away": "100.00"}
    assert found["months"]["2026-03"]["directions"] == directions
    assert (found["incoming"], found["unrated"]) == (1, 1)


def test_the_price_list_prices_only_what_the_tariff_does_not():
    own = {"directions": {"mobile": ["6"]}, "rates": {"mobile": {"per_minute": "1"}}}
    listed = ZONES | {"fees": [{"name": "Line", "amount": "500"}]}
    calls = [call("602000000", 60), call("+12125550100", 120), sms("602000000")]
    found = rate(own | {"fallback": {"percent": "25", "price_list": listed}}, calls)
    assert found["months"]["2026-03"]["listed"] == {"america": "15.00"}
    assert (found["net"], found["calls"], found["unrated"]) == ("16.00", 2, 1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"minimum_spend": {"amount": "1", "per": "account"}}, "minimum_spend: with a choice"),
        ({"volume_discounts": [{"from": "1", "percent": {}}]}, "volume_discounts: with a choice"),
        (
            {"free_minutes": [{"minutes": 1, "directions": ["any"], "per": "account"}]},
            r"free_minutes\[0\]: with a choice",
        ),
        ({"packs": [UNLIMITED]}, "“Unlimited” is there twice"),
        ({"plans": [UNLIMITED | {"rates": {"any": {}}}]}, "Unlimited”].rates.any: per_minute"),
        (
            {"plans": [UNLIMITED | {"rates": {"any": {"service": "sms", "price": "1"}}}]},
            "same service",
        ),
        ({"zones": {"EU": ["Atlantis"]}}, r"zones.EU\[0\]: “Atlantis” is not a known country"),
        ({"directions": {"any": ["@EU"]}}, "directions.any: “EU” is not one of the tariff's zones"),
        ({"fallback": {"plan": "X", "price_list": METERED}}, "has no plan “X”"),
        ({"billing_day": 29}, "billing_day"),
    ],
)
def test_what_cannot_be_priced_exactly_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        tariff.structure(PLANS | keys)


def test_plans_and_zones_are_described_in_czech():
    with translation.override("cs"):
        terms = describe(tariff.structure(PACKS | {"zones": {"Z": ["HR", "DK", "ME", "CA", "IE"]}}))
    assert terms.zones[0].countries == ["Černá Hora", "Dánsko", "Chorvatsko", "Irsko", "Kanada"]
    assert [term.replace("\xa0", " ") for term in terms.packs[1].terms] == [
        "Data: 1,5 GB měsíčně v ceně",
        "Data: 1,00 za 1 MB",
    ]
