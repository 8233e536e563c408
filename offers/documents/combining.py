"""Makes one proposal from all the files of a bid, and says where they disagree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from itertools import combinations

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.documents.content import Place
from offers.documents.duplicates import Priced, without_copies
from offers.documents.proposals import Difference, Found, LabelledValue, Proposal
from offers.documents.reading import OFFERS, FileReading, Statement
from offers.documents.suppliers import is_anothers, other_icos, supplier_of
from offers.documents.totals import Stated, at_a_rate
from offers.evaluation.money import exactly

_ROUNDING = 1


def propose(readings: Sequence[FileReading]) -> Proposal:
    statements = [each for reading in readings for each in reading.statements]
    ico, name = supplier_of(statements)
    proposal = Proposal(
        files=[reading.arrival for reading in readings],
        name=name,
        ico=ico,
        received_at=_received(readings),
        documents=[document for reading in readings for document in reading.documents],
        unread=[each for reading in readings for each in reading.unread],
    )
    if ico:
        proposal.differences += other_icos(statements, ico)
    own = [each for each in statements if not (ico and is_anothers(each, ico.value))]
    priced = [Priced(r.arrival, r.budget) for r in readings if r.budget and _is_own(r, own)]
    with exactly():
        counted, wholes, differences = without_copies(priced)
        proposal.price_files = [each.arrival.path for each in counted]
        proposal.price_pages = {each.arrival.path: each.budget.pages for each in counted}
        proposal.differences += differences
        _add_totals(proposal, _sources(own, priced, wholes))
        proposal.differences += _against_budgets(proposal, counted)
    currencies = {each.budget.stated.currency for each in counted} - {""}
    proposal.currency = proposal.currency or (currencies.pop() if len(currencies) == 1 else "")
    proposal.values = _values(own)
    return proposal


def _is_own(reading: FileReading, own: Sequence[Statement]) -> bool:
    """A budget with a wrong IČO is still the bid's. Another company's quotation is not."""
    offers = [each for each in reading.statements if each.document.kind in OFFERS]
    return any(each.document.kind == "price_sheet" or each in own for each in offers) or not offers


def _received(readings: Sequence[FileReading]) -> Found[datetime] | None:
    """A bid is in when its last part is. An e-mail that forwards another does not count."""
    mails = [r.arrival for r in readings if r.arrival.received_at]
    inner = [m for m in mails if m.format == "email"] or mails[:1]
    forwards = [m for m in inner if any(o.path.startswith(f"{m.path}/") for o in inner)]
    dated = [(m.received_at, m) for m in inner if m not in forwards and m.received_at]
    if not dated:
        return None
    moment, mail = max(dated, key=lambda each: each[0])
    doubt = _("The bid came in more than one e-mail.") if len(inner) > 1 else ""
    return Found(moment, Place(mail.path, text=mail.sender), doubt)


def _sources(
    statements: Sequence[Statement], priced: Sequence[Priced], wholes: Sequence[Priced]
) -> list[Stated]:
    """The weightiest first. One object's budget does not state the whole bid."""
    partial = {each.arrival.path for each in priced} - {each.arrival.path for each in wholes}
    stating = [
        each
        for each in statements
        if each.stated and not (each.stated.kind == "price_sheet" and each.document.file in partial)
    ]
    order = {each.arrival.path: index for index, each in enumerate(wholes)}
    stating.sort(key=lambda each: order.get(each.document.file, len(order)))
    stating.sort(key=lambda each: (_weight(each), each.document.scanned))
    return [
        replace(each.stated, kind="other") if _is_informal(each) else each.stated
        for each in stating
        if each.stated
    ]


def _is_informal(statement: Statement) -> bool:
    return statement.document.kind == "quotation" and statement.document.title is None


def _weight(statement: Statement) -> float:
    """A letter or an e-mail comes after a contract."""
    assert statement.stated
    return 2.5 if _is_informal(statement) else OFFERS.index(statement.stated.kind)


def _add_totals(proposal: Proposal, sources: Sequence[Stated]) -> None:
    if not sources:
        return
    first = sources[0]
    proposal.currency = first.currency or next((s.currency for s in sources if s.currency), "")
    peers = [each for each in sources if each.kind == first.kind]
    rivals = [pair for a, b in combinations(peers, 2) if (pair := _clash(a, b))]
    if rivals and first.kind != "price_sheet":  # lots or variants: none is the whole bid's
        proposal.differences.append(_totals_differ(*rivals[0], proposal.currency))
        return
    net, gross = first.net, first.gross
    for other in sources[1:]:
        if pair := _clash(Stated(first.kind, net, gross), other):
            if other.kind != "price_sheet":
                proposal.differences.append(_totals_differ(*pair, proposal.currency))
                doubt = _("Another document of the bid states a different total.")
                net, gross = (found and replace(found, doubt=doubt) for found in (net, gross))
        elif other.currency in ("", proposal.currency):
            net, gross = net or other.net, gross or other.gross
    proposal.net, proposal.gross = net, gross
    proposal.non_payer = any(each.non_payer for each in sources)


def _clash(a: Stated, b: Stated) -> tuple[Found[Decimal], Found[Decimal]] | None:
    pairs = [(x, y) for x, y in ((a.net, b.net), (a.gross, b.gross)) if x and y]
    if pairs:
        return next(((x, y) for x, y in pairs if abs(x.value - y.value) >= _ROUNDING), None)
    net, gross = a.net or b.net, a.gross or b.gross
    if net and gross and not (at_a_rate(net.value, gross.value) or net.value == gross.value):
        return net, gross
    return None


def _totals_differ(a: Found[Decimal], b: Found[Decimal], currency: str) -> Difference:
    message = _("“%(file)s” states %(amount)s, but “%(other)s” states %(other_amount)s.") % {
        "file": a.place.file,
        "amount": money(a.value, currency or "CZK"),
        "other": b.place.file,
        "other_amount": money(b.value, currency or "CZK"),
    }
    return Difference("totals_differ", message, (a.place, b.place))


def _against_budgets(proposal: Proposal, counted: Sequence[Priced]) -> Iterator[Difference]:
    budgets = [each.budget for each in counted]
    total = proposal.net or proposal.gross
    if not total or not budgets:
        return
    grosses = [budget.stated.gross for budget in budgets]
    if not proposal.net and all(grosses):
        worth = sum((each.value for each in grosses if each), Decimal(0))
    else:
        worth = sum((budget.worth for budget in budgets), Decimal(0))
    tolerance = sum(budget.tolerance for budget in budgets)
    sums = (worth, sum(budget.summed for budget in budgets))
    totals = [found.value for found in (proposal.net, proposal.gross) if found]
    # Unit prices may be with VAT, and a list of rates adds up to nothing.
    if not worth or any(abs(each - value) <= tolerance for each in sums for value in totals):
        return
    if not proposal.net and at_a_rate(worth, total.value):
        return
    currency = proposal.currency or "CZK"
    message = _("The bid states a total of %(total)s, but its price sheets give %(sum)s.") % {
        "total": money(total.value, currency),
        "sum": money(worth, currency),
    }
    places = [b.stated.net.place if b.stated.net else b.place for b in budgets]
    yield Difference("cover_total", message, (total.place, *places))


def _values(statements: Sequence[Statement]) -> list[LabelledValue]:
    found: dict[tuple[str, Decimal], LabelledValue] = {}
    for each in sorted(statements, key=lambda each: each.document.kind != "cover_sheet"):
        for value in each.values:
            found.setdefault((value.label.casefold(), value.number.value), value)
    return list(found.values())
