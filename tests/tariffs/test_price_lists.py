"""A month's bill under each shipped price list, worked out from the published text."""

import json
from pathlib import Path

from offers.tariffs import tariff
from tests.tariffs.helpers import call, case, data, rate, sms

SHIPPED = Path(__file__).parents[2] / "fixtures" / "tariffs"
EVENING = "2026-03-03 20:00:00"
MONTH = [
    call("222000001", 130),
    call("312000001", 45, EVENING),
    call("601000001", 61),
    call("974000001", 200, "2026-03-07 10:00:00"),  # a Saturday
    call("910000001", 120),
    call("112", 30),
    call("+4930000000", 60),
]
OTHERS_OF_2012 = [
    call("+491700000000", 130),  # a German mobile, in group 3
    call("+12125550100", 60),  # the USA, in group 2
    call("+18765550100", 10),  # Jamaica, in group 7
    call("+881600000000", 60),  # Iridium, in no group
    call("1188", 130),
    call("844000001", 30),
]
SIM_A, SIM_B, SIM_C = "601000011", "601000012", "601000013"
GB = 1024 * 1024


def shipped(name):
    return json.loads((SHIPPED / f"{name}.json").read_text(encoding="utf-8"))


def ordering(prices, **quantities):
    """The tariff with so many of the fees whose names are given."""
    fees = [fee | {"quantity": quantities.get(fee["name"], 0)} for fee in prices["fees"]]
    return prices | {"fees": fees}


def mms(called, line):
    return ["2026-03-03 10:00:00", line, called, "", "MMS"]


def amounts(bill):
    [month] = bill["months"].values()
    return {name: net for name, net in month["directions"].items() if net != "0.00"}


def test_every_shipped_tariff_is_worked_out_below_and_survives_an_export():
    for path in SHIPPED.glob("*.json"):
        assert f"test_{path.stem.replace('-', '_')}" in globals()
        prices = tariff.read(path.read_bytes())
        assert tariff.structure(tariff.unstructure(prices)) == prices


def test_o2_2012_trend():
    prices = ordering(shipped("o2-2012-trend"), **{"ISDN30": 1, "Zřízení 2MBL": 1})
    bill = rate(prices, MONTH + OTHERS_OF_2012)
    assert amounts(bill) == {
        "fixed": "4.53",  # 3 × 1.09 + 2 × 0.63
        "mobile": "6.44",  # 1.5 × 4.29 = 6.435
        "private": "2.52",  # 4 × 0.63
        "voip": "2.66",  # 2 × 1.33
        "země skupiny 1": "2.99",
        "země skupiny 2": "3.49",
        "země skupiny 3": "25.47",  # 3 × 8.49
        "země skupiny 7": "19.99",
        "informace 1188": "50.00",  # 12.50 + 3 × 12.50
        "sdílené náklady": "1.98",  # 2 × 0.99
    }
    assert (bill["calls"], bill["unrated"]) == (12, 1)
    assert bill["net"] == "44689.07"  # 120.07 + 5999 + 38570
    committed = rate(prices | {"commitment": 12}, MONTH + OTHERS_OF_2012)
    assert committed["net"] == "7118.07"  # 120.07 + 5999 + 999


def test_o2_2012_business():
    prices = ordering(shipped("o2-2012-business"), **{"ISDN2": 2, "Provolba, 100 čísel": 1})
    bill = rate(prices, MONTH + OTHERS_OF_2012)
    assert amounts(bill) == {
        "fixed": "4.95",  # 5 × 0.99
        "mobile": "5.99",  # 1.5 × 3.99 = 5.985
        "private": "3.96",  # 4 × 0.99
        "voip": "2.66",  # 2 × 1.33
        "země skupiny 1": "2.59",
        "země skupiny 2": "3.19",
        "země skupiny 3": "23.07",  # 3 × 7.69
        "země skupiny 7": "18.90",
        "informace 1188": "50.00",  # 12.50 + 3 × 12.50
        "sdílené náklady": "1.98",  # 2 × 0.99
    }
    assert bill["net"] == "1906.29"  # 117.29 + 2 × 695 + 399


def test_o2_2012_supreme():
    _tariff, calls, _expect = case("fire-brigade")
    calls = [call(row[2].replace("200", "222", 1), row[3]) for row in calls]
    prices = shipped("o2-2012-supreme")
    bill = rate(prices, calls + OTHERS_OF_2012)
    # The month is over 15 000 before the discount, so it has the last tier.
    assert amounts(bill) == {
        "fixed": "5371.99",  # (1920 + 1980 × 170 / 60) × 1.49 = 11 219.70, less 52.12 %
        "mobile": "2044.72",  # (250 + 240 × 170 / 60) × 4.29 = 3 989.70, less 48.75 %
        "private": "823.99",  # (390 + 270 × 170 / 60) × 1.49 = 1 720.95, less 52.12 %
        "země skupiny 1 a 2": "1.47",  # 2.99, less 50.77 %
        "země skupiny 3": "11.21",  # 130 / 60 × 8.83 = 19.1317, less 41.40 %
        "země skupiny 7": "11.10",  # 21.79, less 49.04 %
        "informace 1188": "50.00",  # 12.50 + 3 × 12.50, with no discount
        "sdílené náklady": "1.98",  # 2 × 0.99, with no discount
    }
    assert (bill["net"], bill["unrated"], prices["valid_from"]) == ("8316.46", 1, "2012-03-01")


def test_o2_2026():
    ordered = {"SIP trunk, jeden kanál": 4, "Provolba, 10 čísel": 1, "Aktivace": 1}
    bill = rate(ordering(shipped("o2-2026"), **ordered), MONTH)
    # 3 + 1, 2, 4 and 2 started minutes at 1.50
    assert amounts(bill) == {"fixed": "6.00", "mobile": "3.00", "private": "6.00", "voip": "3.00"}
    assert bill["unrated"] == 1  # the call abroad
    assert bill["net"] == "388.82"  # 18 + 4 × 50 + 89 + 81.82


def test_t_mobile_fixed():
    more = [
        call("840111222", 121, line="950000002"),
        call("700000001", 10, EVENING, line="950000003"),
        call("1188", 30),
        call("1180", 30),
        call("1181", 61),
        call("14112", 90),
        call("14116", 30),
        call("12345", 130),
        call("14222", 60, EVENING),
        call("600200000", 10),
    ]
    bill = rate(ordering(shipped("t-mobile-fixed"), **{"Analogová linka": 1}), MONTH + more)
    assert amounts(bill) == {
        "private": "3.24",  # 4 × 0.81
        "voip": "2.96",  # 2 × 1.48
        "osobní čísla": "2.28",  # 2 × 1.14
        "přístupová čísla": "3.99",  # 3 × 1.33
        "informační linky": "38.00",  # 10 + 2 × 14
        "informace 1180": "16.00",  # 2 × 8
        "informace 1181": "45.00",  # 9 + 2 × 18
        "informace 14112": "6.20",  # 2.48 + 1.5 × 2.48
        "informace 141xx": "7.44",  # 2.48 + 2 × 2.48
        "služby 12 a 14": "7.80",  # 1.38 + 3 × 1.38, and 0.76 + 2 × 0.76
        "paging 6002 až 6009": "2.38",  # 15 / 60 × 9.52
    }
    assert bill["unrated"] == 4  # the list has no price for fixed, mobile or foreign numbers
    # Three numbers call through one connection, which has one minimum: 1000 − 135.29
    assert bill["months"]["2026-03"]["shortfall"] == "864.71"
    assert bill["net"] == "1349.00"  # 1000 + 349


def test_o2_2026_mobile():
    month = [
        call("777000001", 61, line=SIM_A),
        call("222000001", 130, line=SIM_A),
        call("+4930000000", 45, line=SIM_A, roaming="DE"),
        call("777000001", 20, line=SIM_A, roaming="Rakousko"),
        call(SIM_A, 600, line=SIM_A, roaming="DE", way="příchozí"),
        call("+41440000000", 10, line=SIM_A, roaming="DE"),
        call("777000001", 61, line=SIM_A, roaming="CH"),
        call(SIM_A, 30, line=SIM_A, roaming="CH", way="příchozí"),
        call("222000001", 60, line=SIM_A, roaming="US"),
        *[sms("777000001", SIM_A)] * 2,
        sms("777000001", SIM_A, "DE"),
        sms("777000001", SIM_A, "US"),
        data(512, SIM_A, "GB"),
        data(GB, SIM_B),
        data(GB // 2 + 1, SIM_B, "DE"),
        *[call("777000001", 3600, line=SIM_C)] * 4,
        data(10 * GB, SIM_C),
        # Another price list has the first two, and no zone is called so.
        call("+4930000000", 60, line=SIM_A),
        mms("777000001", SIM_A),
        call("777000001", 60, line=SIM_A, roaming="Zóna 2"),
    ]
    bill = rate(shipped("o2-2026-mobile"), month)
    # B is 1 kB over 1.5 GB, and 164.46 + 123.14 is under 559. C's 240 × 2.89 alone is over it.
    assert bill["plans"] == {
        SIM_A: "Profil",
        SIM_B: "Profil s 1,5 GB",
        SIM_C: "NEO pro firmy 1 (nejvýše 1 Mb/s)",
    }
    assert amounts(bill) == {
        "mobile": "7.95",  # (90 s at home + 45 s and 30 s in the EU) / 60 × 2.89 = 7.9475
        "fixed": "7.23",  # 2.5 × 2.89 = 7.225
        "sms": "3.72",  # 3 × 1.24
        "data": "123.14",  # one renewal
        "roaming v EU: volání do zbytku Evropy": "35.00",
        "roaming ve zbytku Evropy: volání": "70.00",  # 2 × 35
        "roaming ve zbytku Evropy: příchozí hovory": "20.00",
        "roaming v ostatních zemích: volání": "55.00",
        "roaming mimo EU: SMS": "10.00",
        "roaming ve zbytku Evropy: data": "99.18",  # 0.5 × 198.35 = 99.175
    }
    assert bill["unrated"] == 3
    assert bill["net"] == "1195.18"  # 431.22 + 40.50 + 164.46 + 559


def test_o2_older_mobile():
    month = [
        call("777000001", 61, line=SIM_A),
        call("222000001", 130, line=SIM_A),
        call("1188", 61, line=SIM_A),
        call("+421900000000", 61, line=SIM_A),
        call("+12125550100", 30, line=SIM_A),
        call("777000001", 45, line=SIM_A, roaming="DE"),
        call(SIM_A, 90, line=SIM_A, roaming="GB", way="příchozí"),  # then in the EU
        call("777000001", 61, line=SIM_A, roaming="CH"),
        sms("777000001", SIM_A),
        sms("+491700000000", SIM_A),
        sms("777000001", SIM_A, "DE"),
        mms("777000001", SIM_A),
        data(150 * 1024, SIM_A),
        data(2048, SIM_A, "DE"),
        call("777000001", 60, line=SIM_B),
        call("900300000", 60, line=SIM_B),  # a premium line
    ]
    bill = rate(shipped("o2-older-mobile"), month)
    assert bill["plans"] == {SIM_A: "VARIO", SIM_B: "VARIO"}
    assert amounts(bill) == {
        "mobile": "11.00",  # (1.5 + 1) × 4.40
        "fixed": "11.00",  # 2.5 × 4.40
        "informační linky": "57.68",  # 2 × 28.84
        "mezinárodní zóna 1": "20.62",  # 2 × 10.31
        "mezinárodní zóna 4": "45.00",
        "sms": "1.90",
        "SMS do pevné sítě a do zahraničí": "4.13",
        "mms": "3.90",
        "roaming v EU: volání": "3.84",  # 45 / 60 × 5.12
        "roaming v EU: příchozí hovory": "0.44",  # 90 / 60 × 0.29 = 0.435
        "roaming v EU: SMS": "1.57",
        "roaming v EU: data": "2.64",  # 2 × 1.32
        "roaming ve zbytku Evropy: volání": "70.00",  # 2 × 35
    }
    assert bill["unrated"] == 1
    assert bill["net"] == "738.72"  # 233.72 + 2 × 190 + 125 for A's pack of 200 MB


def test_the_older_profil_prices_972_to_974_as_the_own_network_and_95_as_a_fixed_one():
    month = [*[call("974000001", 3600, line=SIM_A)] * 4, call("950000001", 60, line=SIM_A)]
    bill = rate(shipped("o2-older-mobile"), month)
    assert bill["plans"] == {SIM_A: "Profil"}
    assert bill["net"] == "1194.40"  # 590 + 240 × 2.50 + 4.40; VARIO is 190 + 241 × 4.40


def test_a_pack_that_wins_by_slowing_down_says_so():
    bill = rate(shipped("o2-older-mobile"), [data(5 * GB, SIM_A)])
    assert bill["packs"] == {SIM_A: "Internet v mobilu S, 200 MB, poté zpomalení"}


def test_every_shipped_list_bills_part_of_a_period_pro_rata():
    assert all(shipped(path.stem)["pro_rata"] for path in SHIPPED.glob("*.json"))
