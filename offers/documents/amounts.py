"""Finds the sums of money in a document, and what the words around each one call it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from offers.documents.passages import Passage, Span, lowered, pattern
from offers.evaluation.money import rounded

Basis = Literal["net", "gross", "vat", ""]

_CURRENCY = r"kc|czk|korun(?: ceskych)?|euro?|€|usd|\$|gbp|pln|chf"
_CODES = {"kc": "CZK", "ko": "CZK", "cz": "CZK", "eu": "EUR", "€": "EUR", "$": "USD"}
CURRENCY = pattern(_CURRENCY)
_AMOUNT = re.compile(
    r"(?<![\w,/+-])(?<!\d[.:])(?P<minus>-)?(?:"
    r"(?P<czech>[1-9]\d{0,2}(?:(?: \d{3})+(?:[.,]\d+)?|(?:\. ?\d{3})+(?:, ?\d\d|,\d|\.\d\d)?))"
    r"|(?P<english>[1-9]\d{0,2}(?:,\d{3})+(?:\.\d\d?)?)(?!\d)"
    r"|(?P<plain>\d{1,12}(?:[.,]\d+)?)"
    r")(?!\d|[.,/:]\d|-\d)(?P<dash> ?[.,] ?(?:--?|=)|-(?= ?kc))?"
    rf"(?:[ .]*\s?(?P<currency>{_CURRENCY})(?![a-z]))?"
)
# A paragraph may wrap between the thousands of an amount.
_WRAPPED = re.compile(r"\n(?<=[^\t\n]{60}\d\n)(?=\d{3}(?: \d{3})*(?:,\d\d|,-+)? ?(?:kc|czk))")
_SIGN_BEFORE = re.compile(rf"(?<![a-z])({_CURRENCY})[ :]*$")
# A minus, or the start of a number that a scan has garbled.
_NOT_WHOLE = re.compile(r"(?:\t|: )- $|\s(?:\d\d?[lo]|[lo]\d\d?|\d[lo]\d) $|dph\d{1,3} $")
_NO_MONEY = re.compile(r" ?(?:%|\.? ?\d|x\b|tis|mil|ks|kus|m[23]?\b|mesic|dn[iu]|let\b|hod|rok)")
_TAX = (
    r"(?:\d\d ?%\.? ?)?(?:(?:zakonn\w+|prislusn\w+|platn\w+) )?(?:dph|vat|dane(?: z prid\w+ \w+)?)"
)
_BASIS = pattern(
    rf"(?P<net>(?:bez|excl\w*\.?|ex\.?|without|net of|before) ?{_TAX}|vat excl\w*|netto|net"
    r"|zaklad(?: dane| dph| pro (?:\w+ )?dph)?)",
    rf"(?P<gross>(?:s|vc\.?|vcet\w*\.?|vratane|incl?\w*\.?|with) ?(?:\w+ a )?{_TAX}|vat incl\w*"
    r"|brutto|gross|s dani)",
    r"(?P<vat>dph|vat|dan z pridane hodnoty|dan)",
)
_PLUS_VAT = re.compile(rf"(?:\+|plus)\s?{_TAX}")
_BETWEEN = re.compile(r"(?:[\s,.*]|\(?slovy[^)\n]*\n?[^)\n]*\)|\(|celkem|cena(?= [bvs]))*")
_SENTENCE_END = re.compile(r"(?<=[a-z)\"]{3})(?<!incl|excl)(?<!odst|celk)(?<!max|min)\.\s|;")
_IN_WORDS = re.compile(r"\(?slovy[^)\n]*(?:\n?[^)\n]*\))?")
_OF_MONEY = pattern(r"cen[ay]|celkem|dph|castka|total|price|vat|odmena|soucet")
_LABEL_LENGTH = 220
_HEADER_ROWS = 25
_MOST = 3000


@dataclass
class Amount:
    """`label` has the words before it, `header` those over its column, and `after` those behind.

    It is `alone` if no other row of amounts shares its header.
    """

    value: Decimal
    start: int
    end: int
    row: int
    currency: str
    basis: Basis = ""
    label: str = ""
    header: str = ""
    after: str = ""
    alone: bool = False


def currency_code(sign: str) -> str:
    return _CODES.get(sign[:2], sign.upper())


def basis_in(words: str) -> Basis:
    """The last that is named. "DPH" alone does not undo "bez DPH" before it."""
    basis: Basis = ""
    for match in _BASIS.finditer(words):
        if match["net"] or match["gross"]:
            basis = "net" if match["net"] else "gross"
        elif not basis or re.search(r"[,\t]", words[: match.start()][-12:]):
            basis = "vat"
    if basis == "vat" and re.search(r"platce|platci|\+ ?dph", words):
        return "gross" if re.search(r"cena ?\+ ?dph", words) else ""
    return basis


def amounts_in(text: Passage) -> list[Amount]:
    amounts = []
    for amount in _figures(text):
        amounts.append(amount)
        if len(amounts) > 2 * _MOST:
            del amounts[_MOST // 2 : _MOST]
    rows: dict[int, list[Amount]] = {}
    for amount in amounts:
        rows.setdefault(amount.row, []).append(amount)
    used = 0
    tables: dict[int | None, list[Amount]] = {}
    for index, amount in enumerate(amounts):
        following = amounts[index + 1].start if index + 1 < len(amounts) else len(text.low)
        amount.label = _label(text, amount, used, rows)
        amount.label = _with_later_lines(text, amount, rows)
        used = _add_ending(text, amount, following, rows)
        if text.span(amount.start).start >= amount.start - 4:
            tables.setdefault(_add_header(text, amount, rows), []).append(amount)
        if not amount.currency and (named := CURRENCY.search(f"{amount.label} {amount.header}")):
            amount.currency = currency_code(named[0])
    for top, own in tables.items():
        for amount in own:
            amount.alone = top is not None and own[0].row == own[-1].row
    return amounts


def _figures(text: Passage) -> Iterator[Amount]:
    low = text.low
    for match in _AMOUNT.finditer(_WRAPPED.sub(" ", low)):
        start, end = match.span()
        written = match["czech"] or match["english"] or match["plain"]
        sign = match["currency"]
        if sign and "\n" in match[0]:
            sign = sign if re.match(r"[ .,)\n]|$", low[end : end + 1]) else ""
        if not sign and (before := _SIGN_BEFORE.search(low, max(start - 6, 0), start)):
            sign = before[1]
        marked = sign or match["dash"]
        if not marked and (len(written) < 3 or not _is_money(text, match)):
            continue
        if match["minus"] or _NOT_WHOLE.search(low, max(start - 8, 0), start):
            continue
        if match["english"]:
            written = written.replace(",", "")
        written = re.sub(r" |\.(?= ?\d{3}(?!\d))" if match["czech"] else " ", "", written)
        value = Decimal(written.replace(",", "."))
        if int(value.as_tuple().exponent) < -2:
            if not text.rows[text.row(start)][0].sheet:
                continue
            value = rounded(value)
        yield Amount(value, start, end, text.row(start), currency_code(sign) if sign else "")


def _is_money(text: Passage, match: re.Match[str]) -> bool:
    """For a number with no currency."""
    low, (start, end) = text.low, match.span()
    if _NO_MONEY.match(low, end) or re.match(r"0\d", match[0]):
        return False
    opens, closes = low[start - 1 : start] in "\t\n", low[end : end + 1] in "\t\n"
    if opens and closes:
        row = text.row(start)
        shaped = not match[0].isdigit() and not re.fullmatch(r"\d{3} \d{3} \d{3}", match[0])
        near = low[text.start(row - 2 if not text.line(row)[:1].isalpha() else row) : start]
        return shaped or bool(_OF_MONEY.search(near))
    if _BASIS.match(low, end + 1) or _PLUS_VAT.match(low, end + 1):
        return not re.fullmatch(r"20\d\d", match[0])
    before = low[max(start - 60, 0) : start].rpartition("\n")[2]
    labelled = re.search(r"(?::|dph|vat|celkem|cini|total|\.{3}) ?$", before)
    return bool(labelled and _OF_MONEY.search(before.rpartition("\t")[2]))


def _label(text: Passage, amount: Amount, used: int, rows: dict[int, list[Amount]]) -> str:
    """Back to the amount before it, or to the start of its sentence, which may be lines above."""
    row, low = amount.row, text.low
    if used <= text.start(row) == amount.start and (around := _label_around(text, amount, rows)):
        return around
    while row > max(amount.row - 3, 0) and text.start(row) > used:
        own = text.raw[text.start(row) : amount.start].lstrip(" (")
        above = text.line(row - 1)
        bare = not re.search(r"[^\W\d]{2}", _SIGN_BEFORE.sub("", own.lower()))
        if bare and (len(rows[amount.row]) > 1 or "\t" in above) and row == amount.row:
            break  # it stands under a header
        if not (bare or own[:1].islower()) or (row - 1 in rows and "\t" in above):
            break
        row -= 1
    start = max(text.start(row), used, amount.start - _LABEL_LENGTH)
    label = _IN_WORDS.sub(" ", low[start : amount.start])
    return _SENTENCE_END.split(label)[-1]


def _with_later_lines(text: Passage, amount: Amount, rows: dict[int, list[Amount]]) -> str:
    """A label's cell may wrap below the line of its amount."""
    label = amount.label
    if len(rows[amount.row]) > 1 or not label.endswith("\t") or not text.rows[amount.row][0].width:
        return label
    for row in range(amount.row + 1, amount.row + 4):
        below = text.spans(row)
        if row in rows or len(below) != 1 or below[0].right > text.span(amount.start).left:
            break
        rest = text.raw[below[0].start : below[0].end]
        joined = f"{label[:-1]} {_IN_WORDS.sub('', lowered(rest))}\t"
        goes_on = rest[:1].islower() or rest.startswith(("(", "DPH", "Kč"))
        before, after = basis_in(label), basis_in(joined)
        if not goes_on or (after != before and (before or after == "vat")):
            break
        label = joined
    return label


def _label_around(text: Passage, amount: Amount, rows: dict[int, list[Amount]]) -> str:
    """A label of two lines has its amount halfway between them."""
    halves = [amount.row - 1, amount.row + 1]
    spans = [text.spans(row) for row in halves if row not in rows]
    left = text.span(amount.start).left
    if [len(each) for each in spans] == [1, 1] and all(each[0].right < left for each in spans):
        above, below = (text.raw[each[0].start : each[0].end] for each in spans)
        return "" if below[:1].isupper() and below[:3] != "DPH" else lowered(f"{above} {below}")
    return ""


def _add_ending(
    text: Passage, amount: Amount, following: int, rows: dict[int, list[Amount]]
) -> int:
    """Sets the basis, which may stand behind the amount. Returns where the next label starts."""
    low, end = text.low, text.end(amount.row)
    amount.basis = basis_in(amount.label)
    amount.after = _after(text, amount, following)
    between = _BETWEEN.match(low, amount.end, following)
    at = between.end() if between else amount.end
    behind = _BASIS.match(low, at, following) or _PLUS_VAT.match(low, at, following)
    if behind and at > end:
        # On the next line it is this amount's only as the rest of a sentence or of a label.
        row = text.row(at)
        labels_next = row in rows and re.fullmatch(r"[^,.(=]*\.*\s*", low[behind.end() : following])
        if text.raw[at].isupper() or labels_next:
            behind = None
    if behind and behind.re is _PLUS_VAT:
        amount.basis = "net"
        return behind.start()
    if behind:
        named, gap = basis_in(behind[0]), low[behind.end() : following]
        leads = following <= end and bool(re.fullmatch(r" ?(?::|cini|je|ve vysi)\s*", gap))
        if named == "vat":
            leads = following <= end or "," in low[amount.end : at]
        loose = amount.basis == "vat" and "\t" not in amount.label
        if not leads and (loose or amount.basis in ("", named)):
            amount.basis = named
            return behind.end()
    if not re.search("[a-z]{2}", amount.label) and len(rows[amount.row]) == 1:
        amount.label = low[amount.end : min(following, end, amount.end + 80)]
        amount.basis = basis_in(amount.label)
        return end
    return amount.end


def _after(text: Passage, amount: Amount, following: int) -> str:
    """The rest of its clause, which may go on in the next line."""
    line, end = text.line(amount.row), text.end(amount.row)
    if len(line) > 60 and "\t" not in line and re.match(r"\(|\w\w", text.low[end + 1 : end + 3]):
        end = end if text.raw[end + 1].isupper() else text.end(amount.row + 1)
    rest = _IN_WORDS.sub("", text.low[amount.end : min(following, end, amount.end + 250)])
    return re.split(r"[,;]|(?<!vc)\.", rest)[0][:35]


def _add_header(text: Passage, amount: Amount, rows: dict[int, list[Amount]]) -> int | None:
    """Returns the header's row."""
    span, own = text.span(amount.start), rows[amount.row]
    page = text.rows[amount.row][0]
    top = amount.row - 1
    while top >= max(amount.row - _HEADER_ROWS, 0) and not _is_header(text, top, rows):
        if top not in rows and amount.row - top > 2 and len(own) == 1:
            return None
        top -= 1
    if top < max(amount.row - _HEADER_ROWS, 0) or text.rows[top][0].number != page.number:
        return None
    cells: list[Span] = []
    for row in range(top, max(top - 3, -1), -1):
        fewest = 2 if page.width else len(text.spans(top))
        if row in rows or (row < top and len(text.spans(row)) < fewest):
            break
        if cell := text.over(span, row):
            cells.insert(0, cell)
    amount.header = " ".join(text.low[cell.start : cell.end] for cell in cells)
    if len(own) > 1 or not amount.basis:
        amount.basis = basis_in(amount.header) or amount.basis
    if amount is not own[0] and not re.search("[a-z]{3}", amount.label):
        amount.label = own[0].label
    return top


def _is_header(text: Passage, row: int, rows: dict[int, list[Amount]]) -> bool:
    line = text.line(row)
    return row not in rows and "\t" in line and bool(_OF_MONEY.search(line))
