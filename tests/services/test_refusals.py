"""An edit that another part of the tender forbids is refused in words, not by a file's keys."""

import pytest

from offers.base.errors import InputError
from offers.models.bids import Bid
from offers.models.tenders import Item
from offers.services.reading import read_checked
from tests.evaluation.helpers import in_sections
from tests.evaluation.test_allocation import in_lots
from tests.factories import bid

SCORED = [{"code": "x", "weight": "1", "method": "lowest_ratio", "price_of": ["a"]}]
LISTED = [{"code": "a", "quantity": "1", "section": "a", "list_price": "10"}]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (in_sections(("1", "2"), criteria=SCORED), "^A criterion scores .* “a”"),
        ({"items": LISTED, "bids": [bid("A", discounts={"a": "5"})]}, "^A bid gives .* “a”"),
        (
            in_lots({"A1": 1, "A2": 2}, combinations=[{"bids": ["A1", "A2"], "percent": "5"}]),
            "^This bid is part of a discount",
        ),
    ],
)
def test_renaming_what_is_named_elsewhere(make_tender, data, words):
    tender = make_tender(data)
    Item.objects.update(section="renamed")
    Bid.objects.filter(code="A1").update(code="renumbered")
    with pytest.raises(InputError, match=words):
        read_checked(tender)
