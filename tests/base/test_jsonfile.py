"""The strict reading of JSON files, seen through the tender file."""

import json
import re
from decimal import Decimal

import pytest

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation.tenderfile import read_tender, write_tender
from tests.factories import fire_brigade, one_item, tender_from


def with_price(literal):
    return json.dumps(one_item("@", title="T")).replace('"@"', literal).encode()


@pytest.mark.parametrize(
    ("literal", "kept"),
    [
        ("0.1", "0.1"),
        ("3999.00", "3999.00"),
        ("495", "495"),
        ("1e3", "1000"),
        ('"1.50000000"', "1.500000"),
        ("999999999999.999999", "999999999999.999999"),
        ("-0.0", "0.0"),
    ],
)
def test_a_number_is_read_exactly(literal, kept):
    assert str(read_tender(with_price(literal)).bids[0].prices["X"]) == kept


@pytest.mark.parametrize(
    ("literal", "cause"),
    [
        ("NaN", "is not a number"),
        ('"Infinity"', "is not a number"),
        ('"1,5"', "is not a number"),
        ('"1_000"', "is not a number"),
        ('""', "is not a number"),
        ("true", "is not a number"),
        ("1e999999999", "more than 12 digits"),
        ("9" * 5000, "more than 12 digits"),
        ("1e-999999999", "more than 6 decimal places"),
        ("999999999999.9999999", "more than 6 decimal places"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_number_is_refused_with_its_place(literal, cause):
    with pytest.raises(InputError, match=re.escape("bids[0 “A”].prices.X: ") + f".*{cause}"):
        read_tender(with_price(literal))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (b"[]", "An object"),
        (b'{"title": "T",\n}', "line 2, column 1"),
        (b'{"title": "T", "months": 1, "months": 2}', "“months” stands twice"),
        (b'{"title": "T", "months": 1.5}', "months: 1.5 is not a whole number"),
        (b'{"title": "T", "compare": "netto"}', "compare: “netto” is not one of"),
        (b'{"title": "a\\u0000b"}', "title: .* control character"),
        (b'{"title": "T", "format": "tenderapp/9"}', "tenderapp/9"),
        (b'{"title": "T", "authority": {"ico": "60193337"}}', "authority.ico: The check digit"),
        ('{\n"title": "Příliš"}'.encode("cp1250"), "Line 2 is not in UTF-8"),
        (b"[" * 200_000 + b"]" * 200_000, "nested too deeply"),
        (b"[" + b"1," * 3_000_000 + b"1]", "more than 2,000,000 values"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_tender(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_any_unicode_encoding_reads_the_same(encoding):
    text = json.dumps(fire_brigade(), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert read_tender(text.encode(encoding)) == tender_from(fire_brigade())


def test_writing_keeps_the_decimals_that_a_supplier_wrote():
    written = jsonfile.parse(write_tender(tender_from(one_item("0.710"))).encode())
    assert written["bids"][0]["prices"] == {"X": "0.710"}


def test_lost_leading_zeros_of_an_ico_are_restored():
    assert tender_from({"authority": {"ico": 6947}}).authority.ico == "00006947"


def test_a_null_price_is_a_blank_and_a_zero_is_a_price():
    assert [bid.prices["X"] for bid in tender_from(one_item(None, 0)).bids] == [None, Decimal(0)]


def test_the_first_of_thousands_of_errors_read_like_those_of_a_few():
    def refusal(count):
        lots = [{"code": "a", "estimated_value": "-1"}, {}, *[1] * count]
        with pytest.raises(InputError) as caught:
            tender_from({"compare": "netto", "lots": lots})
        return str(caught.value)

    assert refusal(5000) == refusal(20)
    assert "“netto” is not one of" in refusal(5000)
