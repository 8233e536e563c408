"""Picks a document's total, without VAT and with it, from all its amounts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from offers.base.language import gettext as _
from offers.documents.amounts import CURRENCY, Amount, amounts_in, basis_in, currency_code
from offers.documents.passages import Passage, pattern
from offers.documents.proposals import DocumentKind, Found
from offers.documents.roles import ROLE

# The Czech rates, the former reduced one and the Slovak one.
_RATES = tuple(Decimal(rate) / 100 for rate in (21, 12, 15, 23))
_MOST_VAT = Decimal("1.235")
_ROUNDING = 1

PER_UNIT = pattern(
    r"(?:za |per |[a-z]*/ ?)(?:(?:1|jed\w+|kazd\w+|kalendarni) ){0,2}(?:ks|kus|hod|hodinu|h"
    r"|mesic|mes|rok(?! 20)|den|km"
    r"|m[23]?|t|tunu|kg|mj|jednotku|osobu|clovekoden|md|month|hour|year|day|unit|piece)",
    r"(?:jedne|jednoho|kazde|kazdeho|dilci) \w+",
    r"mesicn\w+|rocn[ei]|hodinov\w+|jednotkov\w+|monthly|hourly|annual\w*|unit price",
)
_WHOLE_TERM = pattern(r"(?:[2-9]|\d\d) (?:mesicu|mesice|let|roky|months|years)|celou dobu")
_NOT_PRICE = pattern(
    r"pokut\w*|penale|sankc\w+|pojist\w+|jistot\w+|kauc\w+|zaloh\w*|zadrzn\w+",
    r"pozastavk\w+|kapital\w*",
    r"obrat\w*|predpokladan\w+ (?:hodnot\w+|naklad\w+|cen\w+ (?:stavby|realizace|verejne))",
    r"limit\w*|z toho|mezisoucet|subtotal|pokud|je-li|jestlize|presahn\w+|prevys\w+|nezahrnuj\w+",
    r"prodleni|pri (?:platbe|uhrade|objednani|odberu)",
    r"(?<!po )(?<!vcetne )zaokrouhleni",
    r"pred slevou|(?<!po )(?<!vcetne )(?<!se )slev[ay]|puvodni|(?:vice|mene)prac\w*|bankovni",
    r"(?:navysuje|zvysuje|snizuje|ponizuje) o|(?:nad|(?<!max\. )do|od|pod)(?=\s*$)",
    r"presahuj\w+|(?:vyssi|nizsi) nez",
    r"minimaln\w+|alespon|nejmene|priplat\w+|volitel\w+|opce|dotace|hmotnost|uspora|penalty",
    r"deposit|insurance|(?<!after )discount|splatk\w+|cenikov\w+|bezna",
)
_CEILING = pattern(
    r"maximaln\w+|max|nesmi|neprekroc\w+|investicni\w*|rozpoctov\w+ naklady|predpokladan\w+ cen\w+"
)
# What a price includes does not name it.
_INCLUDED = re.compile(
    r"\b(?:vcetne|vc\.)\s(?!dph|dane)[a-z,\s]+?(?=\s(?:cini|je|bez|s|vcetne|vc\.)\s|[:)\t])"
    r"|\b(?:zahrnuje|obsahuje)\s[a-z,\s]+(?=\sa\scini)|,\spokud\s[^,]+,"
)
_REMARK = re.compile(r"\([^)]*\)")
_CHANGED_FROM = re.compile(r"\bze?\s(?:puvodni\w*\s)?(?:(?:castky|ceny|hodnoty|vyse)\s)?$")
_CHANGED_TO = re.compile(r"\bna\s(?:(?:nov|konecn|celkov)\w+\s)?(?:(?:castku|cenu)\s)?$")
_NEW_WORDING = pattern(r"nahrazuje (?:\w+ ){0,2}(?:znenim|textem|takto)|nove zneni|nove zni")
_OF_SOMETHING = pattern(r"cen[aeuy] (?:za|(?!vcetne|cini)[a-z]{4,})")
_DISCOUNT_LINE = re.compile(r"\n(?:\w+ )?(?:sleva|rabat|discount)\b")
_LOT_HEADING = re.compile(
    r"(?:(?:cast|varianta|pozice) (?:c\. ?)?(?:\d+|[ivx]+|[a-d])|\d\. cast)\b"
)
_SECTION = pattern(
    r"(?:cast|casti|etap[auy]|faz[ei]|variant[auy]|objekt|dil|oddil|lot|part|so|ps|io) ?"
    r"(?:c\. ?)?(?:\d+|\b[ivx]+|\b[a-d](?! [a-z]))",
    r"(?:\d|[ivx]+)\. (?:cast|etap|faz|variant|rok)\w*",
    r"(?:celkem|cena) (?:za )?(?:material|montaz|doprav|prac[ie]|oddil|objekt|hsv|psv)\w*",
    r"(?:material|montaz|doprava|prace|hsv|psv|vrn|zrn) celkem|celkem za dil",
)
# From the plainest name of a bid's total to the surest.
_NAMES = (
    pattern(r"cen[aeuy]|castk[auy]|price|amount|hodnot[ay]|za|for"),
    pattern(r"celkem|soucet|spolu|total|odmen[auy]|uplat[auy]|honorar|suma"),
    pattern(
        r"(?:celkov\w+|nabidkov\w+|kupni|smluvni|nabizen\w+) (?:\w+ ){0,2}(?:cen|castk|odmen)\w+",
        r"cen[aeuy] (?:\w+ ){0,3}(?:celkem|dila|dilo|zakazky|plneni|nabidky|spolu)",
        r"celkov\w+ naklady",
        r"celkem (?:za )?(?:nabidk|zakazk|stavb|dilo|objednavk|cena)\w*|(?:total|bid|tender) price",
        r"cen[auy] celkov\w+|k uhrade|k platbe|grand total|total amount|celkove vysi",
        r"hodnota objednavky",
    ),
    pattern(
        r"celkov\w+ nabidkov\w+ cen\w+|nabidkov\w+ cen\w+ (?:\w+ ){0,3}celkem|po sleve|se slevou",
        r"(?:konecn|vysledn|nov)[aeou]+ (?:\w+ )?cen\w+|cen\w+ (?:\w+ ){1,4}dodatku|after discount",
        r"cen[ay] (?:\w+ ){0,3}po (?:zmen\w+|uprave|navyseni|snizeni|odpoctu)",
    ),
)
_LEFT_BLANK = re.compile(
    rf"{_NAMES[2].pattern}[^\d\n]{{0,60}}(?:\.{{4}}|__|dopln|xxx)[^\d\n]{{0,30}}kc(?!\W*\d)"
)
_NON_PAYER = pattern(
    r"ne(?:ni|jsem|jsme) platc\w+ (?:dph|dane)|neplatce(?:m)? dph",
    r"not (?:a )?vat (?:payer|regis\w+)",
    r"platce dph\W{1,3}ne(?!\s?/)",
)
_ALL_PRICES = pattern(
    r"(?:ceny|cena|castky|prices?) (?:\w+ ){0,4}(?:jsou|je|are|is|uveden\w+) (?:\w+ ){0,4}"
    r"(?:bez|vcetne|vc\.|s|excl\w*\.?|incl\w*\.?) (?:\d\d ?% )?(?:dph|vat)",
    r"ceny (?:v kc )?(?:bez|vcetne|vc\.|s) dph",
)
_VAT_ADDED = pattern(
    r"(?:neobsahuj\w+|nezahrnuj\w+) (?:\d\d ?% )?dph|dph bude (?:\w+ ){0,2}(?:pri|u)[a-z]+tena",
    r"bude (?:pripoctena|prictena|uctovana|pripocitana) dph",
)


@dataclass(frozen=True)
class Stated:
    """What one document gives as the whole price."""

    kind: DocumentKind
    net: Found[Decimal] | None = None
    gross: Found[Decimal] | None = None
    currency: str = ""


def at_a_rate(net: Decimal, gross: Decimal) -> bool:
    return any(abs(net * (1 + rate) - gross) <= _ROUNDING for rate in _RATES) and net > 50


def could_be_gross(net: Decimal, gross: Decimal) -> bool:
    """Parts of a price may have different rates, or none."""
    return net - _ROUNDING <= gross <= net * _MOST_VAT + _ROUNDING


def stated_in(text: Passage, kind: DocumentKind) -> Stated | None:
    amounts = [amount for amount in amounts_in(text) if amount.value and not _is_rounding(amount)]
    _settle_by_arithmetic(amounts)
    possible = _ranked(text, amounts, kind)
    ranked = [pick for pick in possible if pick.rank]
    picks = {basis: _pick(ranked, basis, amounts) for basis in ("net", "gross", "")}
    net, gross = _paired(picks, possible, text, _pays_no_vat(text, kind))
    if net and gross and not could_be_gross(net.amount.value, gross.amount.value):
        net, gross = _mismatched(net, gross, kind)
    if not (first := max(filter(None, (net, gross)), key=lambda pick: pick.rank, default=None)):
        return None
    proven = bool(net and gross and at_a_rate(net.amount.value, gross.amount.value))
    if not proven and _is_incidental(text, first, amounts):
        return None
    most = first.amount.value * _MOST_VAT + _ROUNDING
    larger = [p.amount for p in possible if p.amount.value > most and p.amount.currency]
    if larger and first.rank < 4:
        if first.rank < 3 or (not proven and any(each.basis for each in larger)):
            return None
        first.doubt = first.doubt or _("The document states other totals too.")
    named = {currency_code(sign) for sign in CURRENCY.findall(text.low[:20_000])}
    currency = first.amount.currency or (named.pop() if len(named) == 1 else "")
    if net and gross and _vat_disagrees(net.amount, gross.amount, amounts):
        net.doubt = gross.doubt = _sum_doubt()
    return Stated(kind, _found(text, net, proven), _found(text, gross, proven), currency)


@dataclass
class _Pick:
    amount: Amount
    rank: int
    doubt: str = ""


def _found(text: Passage, pick: _Pick | None, proven: bool) -> Found[Decimal] | None:
    if not pick:
        return None
    doubt = pick.doubt
    if pick.rank < 2 and not proven:
        doubt = doubt or _("The document does not call this amount its total.")
    return text.found(pick.amount.value, pick.amount.start, pick.amount.end, doubt)


def _is_rounding(amount: Amount) -> bool:
    return amount.value <= _ROUNDING and "zaokrouhl" in amount.label


def _is_incidental(text: Passage, pick: _Pick, amounts: Sequence[Amount]) -> bool:
    """Whether it is some price in a form whose total is blank, or one more in a list of rates."""
    if pick.rank < 3 and _LEFT_BLANK.search(text.low):
        return True
    named = pick.rank < 2 and _OF_SOMETHING.search(pick.amount.label)
    return bool(named) and any(map(_is_rate, amounts))


def _is_rate(amount: Amount) -> bool:
    per_unit = PER_UNIT.search(f"{amount.label} {amount.after}") or PER_UNIT.search(amount.header)
    named = f"{amount.label} {amount.header}" if amount.alone else amount.label
    return bool(per_unit) and not _WHOLE_TERM.search(named)


def _pays_no_vat(text: Passage, kind: DocumentKind) -> bool:
    """The buyer may pay none either, and it is the buyer who writes an order."""
    for note in _NON_PAYER.finditer(text.low):
        roles = list(ROLE.finditer(text.low, text.start(text.row(note.start())), note.start()))
        if roles[-1]["supplier"] if roles else kind != "contract":
            return True
    return False


def _settle_by_arithmetic(amounts: Sequence[Amount]) -> None:
    """Of three amounts in a row, where the second is the VAT on the first and the third the sum."""
    for index in range(len(amounts) - 2):
        net, vat, gross = amounts[index : index + 3]
        adds_up = abs(net.value + vat.value - gross.value) <= _ROUNDING
        hinted = gross.basis == "gross" or net.basis == "net" or net.row == gross.row
        unnamed = not vat.basis and gross.basis != "net" and hinted
        taxed = vat.basis == "vat" or (unnamed and at_a_rate(net.value, gross.value))
        if adds_up and taxed and could_be_gross(net.value, gross.value):
            net.basis, vat.basis, gross.basis = "net", "vat", "gross"
            for below in amounts[index + 3 : index + 5]:  # repeated, and perhaps in another column
                if below.value == gross.value and not basis_in(f"{below.label} {below.after}"):
                    below.basis = "gross"


def _ranked(text: Passage, amounts: Sequence[Amount], kind: DocumentKind) -> list[_Pick]:
    """Those that may be the total. A line such as "s DPH" is what the line above it is."""
    ranked: list[_Pick] = []
    last: _Pick | None = None
    lots = {each.row for each in amounts if _LOT_HEADING.match(text.line(each.row - 1))}
    lots -= {each.row + 1 for each in amounts}
    base, in_lot = Decimal(0), False
    for amount in amounts:
        rank = _rank(text, amount, kind, last.amount if last else None)
        taxed = amount.basis in ("vat", "gross") and amount.value <= base * _MOST_VAT + _ROUNDING
        near = last and amount.row - last.amount.row <= 2 and last.amount.basis != "gross"
        in_lot = (len(lots) > 1 and amount.row in lots) or (in_lot and taxed and bool(near))
        if in_lot:
            rank = -1
        elif last and near and taxed and 0 <= rank <= 2:
            rank = last.rank if last.rank < 0 else max(rank, last.rank)
        elif last and _CHANGED_TO.search(amount.label) and _is_former_price(last.amount):
            rank = len(_NAMES)
        last = _Pick(amount, rank)
        if amount.basis != "vat":
            base = amount.value
            ranked += [last] if rank >= 0 else []
    return _after_discount(text, _after_rewording(text, ranked))


def _after_rewording(text: Passage, picks: list[_Pick]) -> list[_Pick]:
    """An amendment may quote the price that it replaces."""
    new = _NEW_WORDING.search(text.low) if "dodat" in text.low[:300] else None
    later = [pick for pick in picks if new and pick.amount.start > new.start()]
    return later if any(pick.rank >= 3 for pick in later) else picks


def _is_former_price(amount: Amount) -> bool:
    named = _CHANGED_FROM.search(amount.label) and _NAMES[2].search(amount.label)
    return bool(named) and not PER_UNIT.search(amount.label)


def _after_discount(text: Passage, picks: Sequence[_Pick]) -> list[_Pick]:
    """Without a total that a discount below it turns into a lower one."""
    replaced = [
        pick
        for pick, later in pairwise(picks)
        if later.rank >= 2 and later.amount.row - pick.amount.row <= 3
        if pick.amount.value / 2 < later.amount.value < pick.amount.value
        if _DISCOUNT_LINE.search(text.low, pick.amount.end, later.amount.start)
    ]
    return [pick for pick in picks if pick not in replaced]


def _rank(text: Passage, amount: Amount, kind: DocumentKind, previous: Amount | None) -> int:
    """How surely its label names the total: from 1 to 4, 0 if not, and -1 if it names another."""
    label = _INCLUDED.sub("", amount.label) if _NAMES[2].search(amount.label) else amount.label
    several = text.line(amount.row).count("\t") >= 3 and not basis_in(label)
    if amount.alone:
        label = f"{label} {amount.header}"
    if _is_rate(amount) or _NOT_PRICE.search(label) or _CHANGED_FROM.search(label):
        return -1
    if kind != "contract" and _CEILING.search(_REMARK.sub("", label)):  # the buyer's figure
        return -1
    rank = max((rank for rank, name in enumerate(_NAMES, 1) if name.search(label)), default=0)
    if _SECTION.search(label):  # a bid may be for one lot
        return 1 if kind == "cover_sheet" and "nabidkov" in label else -1
    if rank == 1 and (several or not (amount.basis or "cen" in label)):
        return 0
    if not rank and amount.basis and not several and not amount.header:
        first = max(amount.row - 2, previous.row + 1 if previous else 0)
        above = text.low[text.start(first) : amount.start] or label
        bare = len(label.strip()) < 30 and basis_in(label)
        headed = [rank for rank, name in enumerate(_NAMES, 1) if name.search(above)]
        if _SECTION.search(above) or PER_UNIT.search(above) or _NOT_PRICE.search(above):
            return -1
        return max(headed, default=1) if bare or len(label.strip()) < 3 else 0
    return rank


def _pick(ranked: Sequence[_Pick], basis: str, amounts: Sequence[Amount]) -> _Pick | None:
    """The surest. Several as sure give none, unless one is the sum of those around it."""
    picks = [pick for pick in ranked if pick.amount.basis == basis]
    if not picks:
        return None
    top = max(pick.rank for pick in picks)
    best = [pick for pick in picks if pick.rank == top]
    largest = max(picks, key=lambda pick: (pick.amount.value, pick.rank))
    agreed = all(abs(pick.amount.value - best[0].amount.value) < _ROUNDING for pick in best)
    if agreed and largest.amount.value - best[0].amount.value < _ROUNDING:
        return best[0]
    others = [pick.amount for pick in picks]
    same = [each for each in amounts if each.basis in (basis, "")]
    column = [each for each in amounts if each.header == largest.amount.header]
    summed = any(_is_sum(largest.amount, each) for each in (others, same, column))
    if summed and (largest.rank >= 2 or top < 2) and (top < 4 or not agreed):
        return largest
    if not agreed:
        return None
    if top < 4 and largest.rank >= 2:
        best[0].doubt = _("The document states other totals too.")
    return best[0]


def _is_sum(total: Amount, amounts: Sequence[Amount]) -> bool:
    smaller = [each for each in amounts if each.value < total.value]
    before = [each.value for each in reversed(smaller) if each.start < total.start]
    after = [each.value for each in smaller if each.start > total.start]
    return any(
        abs(each - total.value) < _ROUNDING for run in (before, after) for each in accumulate(run)
    )


def _paired(
    picks: dict[str, _Pick | None], possible: Sequence[_Pick], text: Passage, no_vat: bool
) -> tuple[_Pick | None, _Pick | None]:
    """Gives a basis to a total that names none, where the document leaves only one."""
    net, gross, plain = picks["net"], picks["gross"], picks[""]
    nets, grosses = (
        [p for p in possible if p.amount.basis == basis or (p.rank and not p.amount.basis)]
        for basis in ("net", "gross")
    )
    if plain and not (net or gross):
        bases = (p.amount.value for p in nets if p.amount.basis)
        gross = plain if any(at_a_rate(base, plain.amount.value) for base in bases) else None
    if net and not gross:
        gross = next((p for p in grosses if at_a_rate(net.amount.value, p.amount.value)), None)
    elif gross and not net:
        net = next((p for p in nets if at_a_rate(p.amount.value, gross.amount.value)), None)
    if not plain or (net and gross):
        return net, gross
    if known := net or gross:
        if net and plain.amount.value == net.amount.value and no_vat:
            return net, plain if plain.amount.row > net.amount.row else None
        larger = plain.amount.value > known.amount.value * _MOST_VAT
        if not (larger and plain.rank >= known.rank):
            return net, gross
    if no_vat:
        plain.doubt = _("The supplier says that it pays no VAT.")
        return plain, None
    notes = {basis_in(note) for note in _ALL_PRICES.findall(text.low)}
    notes |= {"net"} if _VAT_ADDED.search(text.low) else set()
    if len(notes) != 1:
        return None, None
    return (plain, None) if "net" in notes else (None, plain)


def _mismatched(net: _Pick, gross: _Pick, kind: DocumentKind) -> tuple[_Pick | None, _Pick | None]:
    """On a form it is the supplier's slip. Elsewhere the smaller is only a section's."""
    if kind == "cover_sheet" and net.rank == gross.rank:
        net.doubt = gross.doubt = _sum_doubt()
        return net, gross
    smaller, larger = sorted((net, gross), key=lambda pick: pick.amount.value)
    kept = smaller if smaller.rank > larger.rank else larger
    if kept.rank <= max(smaller.rank, 2) or kept is smaller:
        kept.doubt = _("The document states other totals too.")
    return (net, None) if kept is net else (None, gross)


def _vat_disagrees(net: Amount, gross: Amount, amounts: Sequence[Amount]) -> bool:
    taxes = [a.value for a in amounts if a.basis == "vat" and abs(a.row - gross.row) <= 5]
    if not taxes and at_a_rate(net.value, gross.value):
        return False
    sums = (0, sum(taxes), *taxes)
    return all(abs(net.value + vat - gross.value) > _ROUNDING for vat in sums)


def _sum_doubt() -> str:
    return _("The price without VAT and the VAT do not give the price with VAT.")
