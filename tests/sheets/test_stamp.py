"""A price form that was sent out stays current after an upgrade.

Version 0.1.0 issued the form in `issued/` for the tender beside it. Never make it again.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from uuid import UUID

from offers.evaluation.tenderfile import read_tender
from offers.services.imports.plans import stamp_for
from offers.services.loading import create_tender
from offers.sheets.bids import read_bid
from offers.sheets.files import open_sheets
from offers.sheets.stamp import find_stamp, stamp_of
from tests.sheets.books import filled_form, read

ISSUED = Path(__file__).parent / "issued"
FORM = (ISSUED / "form-0.1.0.xlsx").read_bytes()
TENDER = read_tender((ISSUED / "tender-0.1.0.json").read_bytes())
KEY = UUID("0d37672ea67e4973b55184aa79d8b1c6")
LOT = "pevné"


def test_a_form_issued_by_the_first_release_is_current(db):
    row = create_tender(tender=TENDER, user=None)
    row.key = KEY
    returned = filled_form(FORM, {"LINKA": 300, "ZRIZENI": 1000, "local/min": 1})
    expected, found = stamp_for(row, LOT), find_stamp(open_sheets(returned))
    assert found == expected
    bid = read_bid(read(returned), TENDER, LOT, expected=expected, found=found)
    assert {code: price.amount for code, price in bid.prices.items()} == {
        "LINKA": 300,
        "ZRIZENI": 1000,
    }
    assert not {"outdated", "other_tender"} & {remark.kind for remark in bid.remarks}


def test_a_new_field_of_an_item_or_a_sample_row_outdates_no_form():
    def with_colour(entry):
        @dataclass(frozen=True, kw_only=True)
        class Coloured(type(entry)):
            colour: str = ""

        return Coloured(**vars(entry))

    later = replace(
        TENDER,
        items=tuple(map(with_colour, TENDER.items)),
        call_sample=tuple(map(with_colour, TENDER.call_sample)),
    )
    assert stamp_of(later, LOT, KEY.hex) == find_stamp(open_sheets(FORM))
