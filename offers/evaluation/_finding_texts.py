"""The English texts of findings, by kind. `sentences` translates them and fills them in."""

from offers.base.language import gettext_noop

TITLES = {
    "tie": gettext_noop("First place is shared"),
    "total_not_positive": gettext_noop("The price is zero or negative"),
    "negative_price": gettext_noop("A unit price is negative"),
    "added_deduction": gettext_noop("A deduction raises the price"),
    "no_points": gettext_noop("The bid has no points"),
    "outside_limit": gettext_noop("A value is outside the tender's limit"),
    "changed_total": gettext_noop("A correction would change the bid price"),
    "different_offer": gettext_noop("The bid prices something other than was asked for"),
    "unrecorded_prices": gettext_noop("An answer brought other prices, which are not recorded"),
    "total_mismatch": gettext_noop("The stated total differs from the computed one"),
    "row_mismatch": gettext_noop("A row total does not match its unit price"),
    "hidden_precision": gettext_noop("Totals were computed from unprinted decimals"),
    "import_remark": gettext_noop("The supplier's file differs from the tender"),
    "second_bid": gettext_noop("A second bid of one supplier"),
    "no_items": gettext_noop("There is nothing to price"),
    "missing_price": gettext_noop("A price is missing"),
    "missing_value": gettext_noop("A value or mark is missing"),
    "above_max_price": gettext_noop("A unit price is above the cap"),
    "abnormally_low": gettext_noop("The price may be abnormally low"),
    "alike_bids": gettext_noop("The bid is suspiciously like another"),
    "above_estimate": gettext_noop("The price is above the estimated value"),
    "rank_reversal": gettext_noop("The order of the others depends on this bid"),
    "zero_price": gettext_noop("A price is zero"),
    "unbalanced_price": gettext_noop("A unit price is far from the other bids"),
}

TITLES_BY_TEST = {
    "tie.last": gettext_noop("The framework's last place is shared"),
    "total_mismatch.vat": gettext_noop("The prices with and without VAT do not agree"),
}

_NO_CORRECTING = gettext_noop(
    "The authority does not correct a bid itself. On request, the supplier may correct its "
    "itemised prices only if the total price stays the same (section 46(3) of the Act)."
)
ADVICE = {
    "tie": gettext_noop(
        "The app never breaks a tie. The committee has to decide it and record how."
    ),
    "total_mismatch": gettext_noop(
        "Ask the supplier to explain the difference, then record which figure stands and why."
    ),
    "outside_limit": gettext_noop(
        "The bid does not meet the tender's conditions, so it is not ranked. Check that the value "
        "was entered correctly, and if it was, exclude the bid."
    ),
    "changed_total": gettext_noop(
        "A correction may not change the total price (section 46(3) of the Act), so the bid is "
        "evaluated without it. Exclude the bid, or record why it stays."
    ),
    "different_offer": gettext_noop(
        "The bid is priced with the tender's own items and quantities, so its evaluated price may "
        "not be what the supplier offers. Ask the supplier, exclude the bid, or record why its "
        "prices can be compared."
    ),
    "unrecorded_prices": gettext_noop(
        "Import the file as the supplier's correction, so that it is checked against the bid. Or "
        "record why it is disregarded."
    ),
    "total_mismatch.vat": gettext_noop(
        "Check both figures against the bid, and whether the supplier pays VAT. The one that bids "
        "are compared on is evaluated. Ask the supplier, exclude the bid, or record why it stands."
    ),
    "missing_price.total": gettext_noop(
        "A blank is not a zero. Enter the total if the bid states one. Otherwise exclude the bid."
    ),
    "total_not_positive": gettext_noop(
        "Check the figure against the bid. Exclude the bid, or record why it is evaluated so."
    ),
    "negative_price": gettext_noop(
        "It lowers the bid's total. If the tender asks for a deduction here, mark the item as one. "
        "Otherwise ask the supplier."
    ),
    "added_deduction": gettext_noop(
        "The supplier may have left out the minus sign. The price is evaluated as it was written."
    ),
    "no_points": gettext_noop("Check the bid's values and marks."),
    "row_mismatch": _NO_CORRECTING,
    "hidden_precision": _NO_CORRECTING,
    "import_remark": gettext_noop(
        "The bid is priced with the tender's own items and quantities. Check in the original file "
        "that the supplier offers what was asked for."
    ),
    "second_bid": gettext_noop(
        "A supplier that submits several bids for a lot, alone or jointly, is excluded with all "
        "of them (section 107(5) of the Act). Check that it is not one bid recorded twice."
    ),
    "no_items": gettext_noop("Add the items, or change the evaluated period in the set-up."),
    "missing_price": gettext_noop(
        "A blank is not a zero. Enter the missing prices if the bid has them. Otherwise exclude "
        "the bid or, if it states a total, record that the total stands."
    ),
    "missing_value": gettext_noop("The bid is not ranked until every criterion has a value."),
    "above_max_price": gettext_noop(
        "Check what the tender's conditions say about exceeding a cap."
    ),
    "abnormally_low": gettext_noop(
        "The Act sets no percentage. Before any exclusion, the supplier must be asked in writing "
        "to justify the price (section 113 of the Act)."
    ),
    "alike_bids": gettext_noop(
        "This can point to an agreement between the suppliers, or only to a common price list."
    ),
    "above_estimate": gettext_noop(
        "That is no fault in itself, unless the conditions make the estimate the highest price."
    ),
    "rank_reversal": gettext_noop(
        "Scores are relative to the best bid. If this bid drops out, evaluate the others again "
        "(section 125 of the Act)."
    ),
    "zero_price": gettext_noop("Ask whether the item is really supplied free of charge."),
    "unbalanced_price": gettext_noop(
        "If the real quantities differ from the tender's, such prices change what the contract "
        "costs. They can also be a slip in the unit."
    ),
}

# By kind, or by kind and test.
MESSAGES = {
    "tie": gettext_noop("The bid shares first place with: %(others)s."),
    "tie.last": gettext_noop("The bid shares its place with: %(others)s."),
    "total_mismatch.vat": gettext_noop(
        "The bid states %(reference)s without VAT and %(stated)s with VAT. With VAT of "
        "%(percent)s, the first gives %(computed)s."
    ),
    "missing_price.total": gettext_noop("The bid's total price is missing."),
    "total_not_positive": gettext_noop("The evaluated price is %(price)s."),
    "total_not_positive.ratio": gettext_noop(
        "The evaluated price is %(price)s, so no ratio of prices exists. The lowest price earns "
        "the whole weight, and every other earns nothing."
    ),
    "total_not_positive.part": gettext_noop(
        "%(item)s: the price is %(price)s, so no ratio of prices exists. The lowest price earns "
        "the whole weight, and every other earns nothing."
    ),
    "total_not_positive.per_point": gettext_noop(
        "The evaluated price is %(price)s, so the bid has no price per point. It ranks before "
        "every bid with a higher price."
    ),
    "negative_price": gettext_noop("%(item)s: the unit price is negative, %(price)s."),
    "added_deduction": gettext_noop(
        "%(item)s: the unit price of %(price)s adds %(stake)s to the total, but the item is a "
        "deduction."
    ),
    "no_points": gettext_noop("The bid has no points, so it has no price per point."),
    "row_mismatch": gettext_noop(
        "%(item)s: the bid states %(stated)s, but its unit price gives %(computed)s."
    ),
    "hidden_precision": gettext_noop(
        "%(item)s: the stated %(stated)s comes from %(precise)s. The printed prices give "
        "%(computed)s."
    ),
    "outside_limit.at_least": gettext_noop(
        "%(item)s: the bid offers %(value)s, and the tender requires at least %(limit)s."
    ),
    "outside_limit.at_most": gettext_noop(
        "%(item)s: the bid offers %(value)s, and the tender allows at most %(limit)s."
    ),
    "changed_total": gettext_noop(
        "Correction no. %(number)s would change the price %(which)s from %(stated)s to "
        "%(computed)s."
    ),
    "different_offer": gettext_noop(
        "%(item)s: the bid prices %(offered)s, and the tender asks for %(asked)s."
    ),
    "different_offer.unreadable": gettext_noop(
        "%(item)s: the quantity in the bid cannot be read, and the tender asks for %(asked)s."
    ),
    "unrecorded_prices": gettext_noop(
        "The file “%(item)s” came with an answer and has other prices than the bid, but was not "
        "imported."
    ),
    "different_offer.added": gettext_noop(
        "The bid prices the row “%(item)s”, which is not in the tender and is not counted."
    ),
    "second_bid": gettext_noop("The same supplier has another bid for this lot: %(ids)s."),
    "no_items": gettext_noop("The lot has no item that counts towards the evaluated price."),
    "missing_price": gettext_noop("%(item)s: the price is missing."),
    "missing_value": gettext_noop("%(item)s: the criterion has no value."),
    "above_max_price": gettext_noop(
        "%(item)s: the unit price of %(price)s is above the cap of %(reference)s."
    ),
    "abnormally_low.below_others_mean": gettext_noop(
        "The price of %(price)s is %(percent)s below the mean of the other bids, %(reference)s."
    ),
    "abnormally_low.below_next": gettext_noop(
        "The price of %(price)s is %(percent)s below the next lowest bid, %(reference)s."
    ),
    "abnormally_low.below_estimate": gettext_noop(
        "The contract's price of %(price)s without VAT is %(percent)s below the estimated value, "
        "%(reference)s."
    ),
    "alike_bids.equal": gettext_noop("Every unit price is the same as in the bid of %(other)s."),
    "alike_bids.multiple": gettext_noop(
        "Every unit price is %(factor)s times that in the bid of %(other)s, but for rounding."
    ),
    "above_estimate": gettext_noop(
        "The contract's price of %(price)s without VAT is %(stake)s above the estimated value, "
        "%(reference)s."
    ),
    "rank_reversal": gettext_noop(
        "Without this bid the others' scores change, and the lead among them passes to: %(others)s."
    ),
    "zero_price": gettext_noop("%(item)s: the price is zero."),
    "unbalanced_price": gettext_noop(
        "%(item)s: the unit price is %(price)s, and the other bids' median is %(reference)s. Over "
        "the contract that makes %(stake)s."
    ),
    "unbalanced_price.calls": gettext_noop(
        "%(item)s: these calls cost %(price)s a month, and the other bids' median is "
        "%(reference)s. Over the contract that makes %(stake)s."
    ),
}

WHICH_TOTAL = {
    "month.net": gettext_noop("a month without VAT"),
    "month.gross": gettext_noop("a month with VAT"),
    "contract.net": gettext_noop("for the contract without VAT"),
    "contract.gross": gettext_noop("for the contract with VAT"),
}

_WHICH_APPLY = gettext_noop(
    "Please explain the difference and confirm which unit prices apply. The total bid price must "
    "not change."
)
_AS_ASKED = gettext_noop(
    "Please explain these differences and confirm that your bid covers the items and quantities "
    "of the tender. The total bid price must not change."
)
_EXPLAIN_SIGN = gettext_noop("Please confirm these prices and their signs, and explain them.")
# The kinds that a supplier can be asked about.
QUESTIONS = {
    "total_mismatch": _WHICH_APPLY,
    "row_mismatch": _WHICH_APPLY,
    "hidden_precision": _WHICH_APPLY,
    "changed_total": _WHICH_APPLY,
    "total_mismatch.vat": gettext_noop(
        "Please explain the difference and confirm the rate of VAT. The total bid price must not "
        "change."
    ),
    "missing_price.total": gettext_noop("Please say where your bid states its total price."),
    "negative_price": _EXPLAIN_SIGN,
    "added_deduction": _EXPLAIN_SIGN,
    "different_offer": _AS_ASKED,
    "import_remark": _AS_ASKED,
    "second_bid": gettext_noop("Please explain why you submitted more than one bid."),
    "missing_price": gettext_noop("Please say where in your bid these items are priced."),
    "missing_value": gettext_noop("Please say where your bid gives these values."),
    "above_max_price": gettext_noop(
        "Please explain how these prices meet the tender's conditions."
    ),
    "abnormally_low": gettext_noop("Please justify in writing how you arrived at your bid price."),
    "alike_bids": gettext_noop(
        "Please explain how you arrived at your unit prices, and confirm that you set them "
        "independently of other suppliers."
    ),
    "above_estimate": gettext_noop("Please confirm your bid price and explain what it covers."),
    "zero_price": gettext_noop(
        "Please confirm that you supply these items in full and free of charge."
    ),
    "unbalanced_price": gettext_noop(
        "Please explain how you arrived at these prices and what they cover."
    ),
}
