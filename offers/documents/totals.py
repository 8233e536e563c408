"""Picks a document's total, without VAT and with it, from all its amounts."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from offers.base.language import gettext as _
from offers.documents.amounts import CURRENCY, Amount, amounts_in, basis_in, currency_code
from offers.documents.passages import Passage, pattern
from offers.documents.proposals import DocumentKind, Found

# The Czech rates, the former reduced one and the Slovak one.
_RATES = tuple(Decimal(rate) / 100 for rate in (21, 12, 15, 23))
_MOST_VAT = Decimal("1.235")
_ROUNDING = 1

PER_UNIT = pattern(
    r"(?:za |per |[a-z]*/ ?)(?:(?:1|jed\w+|kazd\w+|kalendarni) )?(?:ks|kus|hod|hodinu|h|mesic|mes"
    r"|rok(?! 20)|den|km"
    r"|m[23]?|t|tunu|kg|mj|jednotku|osobu|clovekoden|md|month|hour|year|day|unit|piece)",
    r"(?:jedne|jednoho|kazde|kazdeho|dilci) \w+",
    r"mesicn\w+|rocn[ei]|hodinov\w+|jednotkov\w+|monthly|hourly|annual\w*|unit price",
)
_WHOLE_TERM = pattern(r"(?:[2-9]|\d\d) (?:mesicu|mesice|let|roky|months|years)|celou dobu")
_NOT_PRICE = pattern(
    r"pokut\w*|penale|sankc\w+|pojist\w+|jistot\w+|kauc\w+|zaloh\w*|zadrzn\w+",
    r"pozastavk\w+|kapital\w*",
    r"obrat\w*|predpokladan\w+ (?:hodnot|cen)\w+|limit\w*|z toho|mezisoucet|subtotal",
    r"(?<!po )(?<!vcetne )zaokrouhleni",
    r"pred slevou|(?<!po )(?<!vcetne )(?<!se )slev[ay]|puvodni|(?:vice|mene)prac\w*|bankovni",
    r"(?:navysuje|zvysuje|snizuje|ponizuje) o|nad(?=\s*$)|presahuj\w+|(?:vyssi|nizsi) nez",
    r"minimaln\w+|alespon|nejmene|priplat\w+|volitel\w+|opce|dotace|hmotnost|uspora|penalty",
    r"deposit|insurance|(?<!after )discount|splatk\w+|cenikov\w+|bezna",
)
_CEILING = pattern(r"maximaln\w+|max|nesmi|neprekroc\w+|investicni\w*|rozpoctov\w+ naklady")
_SECTION = pattern(
    r"(?:cast|casti|etap[auy]|faz[ei]|variant[auy]|objekt|dil|oddil|lot|part|so|ps|io) ?"
    r"(?:c\. ?)?(?:\d+|[ivx]+|[a-d](?! [a-z]))",
    r"(?:\d|[ivx]+)\. (?:cast|etap|faz|variant|rok)\w*",
    r"(?:celkem|cena) (?:za )?(?:material|montaz|doprav|prac[ie]|oddil|objekt|hsv|psv)\w*",
    r"(?:material|montaz|doprava|prace|hsv|psv|vrn|zrn) celkem|celkem za dil",
)
# From the plainest name of a bid's total to the surest.
_NAMES = (
    pattern(r"cen[aeuy]|castk[auy]|price|amount|hodnot[ay]|za|for"),
    pattern(r"celkem|soucet|spolu|total|odmen[auy]|honorar|suma"),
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
    ),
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
    amounts = [amount for amount in amounts_in(text) if amount.value]
    _settle_by_arithmetic(amounts)
    possible = _ranked(text, amounts, kind)
    ranked = [pick for pick in possible if pick.rank]
    picks = {basis: _pick(ranked, basis, amounts) for basis in ("net", "gross", "")}
    net, gross = _paired(picks, possible, text)
    if net and gross and not could_be_gross(net.amount.value, gross.amount.value):
        net, gross = _mismatched(net, gross, kind)
    if not (first := max(filter(None, (net, gross)), key=lambda pick: pick.rank, default=None)):
        return None
    larger = first.amount.value * _MOST_VAT + _ROUNDING
    if any(p.amount.value > larger and p.amount.currency for p in possible) and first.rank < 4:
        if first.rank < 3:
            return None
        first.doubt = first.doubt or _("The document states other totals too.")
    named = {currency_code(sign) for sign in CURRENCY.findall(text.low[:20_000])}
    currency = first.amount.currency or (named.pop() if len(named) == 1 else "")
    proven = bool(net and gross and at_a_rate(net.amount.value, gross.amount.value))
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


def _settle_by_arithmetic(amounts: Sequence[Amount]) -> None:
    """Of three amounts in a row, where the second is the VAT on the first and the third the sum."""
    for net, vat, gross in zip(amounts, amounts[1:], amounts[2:], strict=False):
        adds_up = abs(net.value + vat.value - gross.value) <= _ROUNDING
        hinted = gross.basis == "gross" or net.basis == "net" or net.row == gross.row
        unnamed = not vat.basis and gross.basis != "net" and hinted
        taxed = vat.basis == "vat" or (unnamed and at_a_rate(net.value, gross.value))
        if adds_up and taxed and could_be_gross(net.value, gross.value):
            net.basis, vat.basis, gross.basis = "net", "vat", "gross"


def _ranked(text: Passage, amounts: Sequence[Amount], kind: DocumentKind) -> list[_Pick]:
    """Those that may be the total. A line such as "s DPH" is what the line above it is."""
    ranked: list[_Pick] = []
    last: _Pick | None = None
    for amount in amounts:
        rank = _rank(text, amount, kind)
        follows = (
            last is not None and amount.row - last.amount.row <= 2 and last.amount.basis != "gross"
        )
        if last and follows and amount.basis in ("vat", "gross") and 0 <= rank <= 2:
            rank = last.rank if last.rank < 0 else max(rank, last.rank)
        last = _Pick(amount, rank)
        if rank >= 0 and amount.basis != "vat":
            ranked.append(last)
    return ranked


def _rank(text: Passage, amount: Amount, kind: DocumentKind) -> int:
    """How surely its label names the total: from 1 to 4, 0 if not, and -1 if it names another."""
    label = amount.label
    several = text.line(amount.row).count("\t") >= 3 and not basis_in(label)
    if amount.alone:
        label = f"{label} {amount.header}"
    ending = amount.after[:35].partition(",")[0].partition(".")[0]
    per_unit = PER_UNIT.search(f"{label} {ending}") or PER_UNIT.search(amount.header)
    if (per_unit and not _WHOLE_TERM.search(label)) or _NOT_PRICE.search(label):
        return -1
    if kind != "contract" and _CEILING.search(label):  # the buyer's figure
        return -1
    rank = max((rank for rank, name in enumerate(_NAMES, 1) if name.search(label)), default=0)
    if _SECTION.search(label):  # a bid may be for one lot
        return 1 if kind == "cover_sheet" and "nabidkov" in label else -1
    if rank == 1 and (several or not (amount.basis or "cen" in label)):
        return 0
    if not rank and amount.basis and not several and not amount.header:
        above = text.low[text.start(amount.row - 2) : amount.start]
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
    picks: dict[str, _Pick | None], possible: Sequence[_Pick], text: Passage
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
        if net and plain.amount.value == net.amount.value and _NON_PAYER.search(text.low):
            return net, plain if plain.amount.row > net.amount.row else None
        larger = plain.amount.value > known.amount.value * _MOST_VAT
        if not (larger and plain.rank >= known.rank):
            return net, gross
    if _NON_PAYER.search(text.low):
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
