"""Finds the day on which a document was signed or issued, or as of which it speaks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from offers.base.language import gettext as _
from offers.documents.passages import Passage
from offers.documents.proposals import DocumentKind, Found

_MONTHS = (
    r"led(?:na|en)|jan\w*", r"unora?|feb\w*", r"brez(?:na|en)|mar\w*", r"dub(?:na|en)|apr\w*",
    r"kvet(?:na|en)|may|maja", r"cerv(?:na|en)|jun\w?", r"cerven(?:ce|ec)|jul\w?",
    r"srp(?:na|en)|aug\w*", r"zari|sep\w*", r"rij(?:na|en)|o[ck]t\w*", r"listopadu?|nov\w*",
    r"prosin(?:ce|ec)|dec\w*",
)  # fmt: skip
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    r"(?<![\d,/-])(?<![^.]\.)(?:"
    rf"(?P<d>\d\d?)(?: ?[.,/] ?(?P<m>\d\d?) ?[.,/]\s?|(?:\.|st|nd|rd|th)? ?(?P<w>[a-z]{{3,9}}),?\s)"
    rf"(?P<y>{_YEAR})"
    rf"|(?P<y2>{_YEAR})[-.](?P<m2>\d\d)[-.](?P<d2>\d\d)"
    r"|(?P<d3>\d\d?)\. ?(?P<m3>\d\d?)\. ?(?P<y3>[23]\d)(?![.,]\d)"
    r")(?!\d)"
)
_AMERICAN = re.compile(rf"\b(?P<w>[a-z]{{3,9}}) (?P<d>\d\d?)(?:st|nd|rd|th)?, (?P<y>{_YEAR})\b")


def _ending(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{words})[\s:.,_]*$")


_START = r"(?:^|[\t\n])"
_OTHERS = _ending(
    r"\b(?:ze\sdne|(?:do|od|ode)(?:\sdne)?|until|by|from|of|nar\.|narozen\w*(?:\sdne)?|zapsano"
    r"|(?:uzavren|schvalen|zverejnen|uverejnen|dorucen|zahajen|konan)\w*\sdne)"
)
_SIGNING = _ending(
    rf"(?:{_START}|\. )(?:ve?|in) [^\d\n\t:]{{2,40}}?(?: \d\d?)?[\s,.]*(?:dne|dna|on|datum)?"
    rf"|{_START}(?:[a-z .-]{{2,30}}(?: \d\d?)?,? )?dne|, dne|misto a datum[^\d\n]{{0,30}}"
)
_ISSUE = _ending(
    r"datum\s(?:a\scas\s)?(?:vystaveni|vydani|vyhotoveni|zpracovani|vypracovani|vytvoreni|podpisu"
    r"|nabidky|objednavky|objednani|dokladu)(?:\s(?:nabidky|vypisu|zadosti))?"
    r"|(?:vystaven|vyhotoven|zpracovan|vypracovan|vydan|vytvoren)[oa]?(?:\sdne)?"
    r"|(?:vystavil|zpracoval|vypracoval)a?\sdne|date\sof\sissue|issued(?:\son)?"
    r"|(?:issue|quot\w+|offer)\sdate"
)
_LABEL = _ending(rf"(?:{_START}|[,.] )(?:datum(?: a \w+)?|dated?)|\b(?:datum|date)(?=:)")
_ENTERED = _ending(r"datum\szapisu")
_AUTHOR = _ending(r"(?:vystavil|zpracoval|vypracoval)a?:[^\d\n:]{3,40}")
_NUMBERED = r"(?: (?:c\.|cislo):? ?\S+)? ze dne"
_OWN_TITLE = _ending(rf"{_START}(?:cenova )?nabidka{_NUMBERED}")
_OWN_ORDER = _ending(rf"{_START}objednavka{_NUMBERED}")
_TOWN = _ending(rf"{_START}[a-z][a-z -]{{2,25}}(?: \d\d?)?|{_START}")
_NO_TOWN = re.compile(
    r":\s*$|(?:plat|termin|dod[ae]|zahaj|dokon|konec|lhut|realiz|valid|deliv).*\s*$"
)
_VALID = _ending(r"udaje\splatne\ske?(?:\sdni)?|platnost\sk(?:e\sdni)?|(?:stav|platn\w+)\ske?\sdni")
_AS_OF = _ending(r"\b(?:ke\sdni|k\sdatu|as\s(?:of|at))")

# The likeliest first.
_USUAL = (_SIGNING, _ISSUE, _LABEL)
_ORDER: dict[DocumentKind, tuple[re.Pattern[str], ...]] = {
    "quotation": (_ISSUE, _SIGNING, _LABEL, _ENTERED, _AUTHOR, _OWN_TITLE, _TOWN),
    "cover_sheet": (*_USUAL, _TOWN),
    "affidavit": (*_USUAL, _TOWN),
    "power_of_attorney": (*_USUAL, _TOWN),
    "reference": (_SIGNING,),
    "commercial_register": (_VALID, _SIGNING),
    "trade_register": (_VALID, _AS_OF, _SIGNING, _ISSUE),
    "criminal_record": (_ISSUE, _VALID, _AS_OF, _SIGNING, _LABEL),
    "tax_confirmation": (_VALID, _AS_OF, *_USUAL),
    "social_confirmation": (_VALID, _AS_OF, *_USUAL),
    "qualified_list": (_VALID, _AS_OF, *_USUAL),
    "contract": (*_USUAL, _ENTERED, _OWN_ORDER),
    "price_sheet": (_SIGNING,),
    "other": (_SIGNING,),
}
_SPEAKS_AS_OF = ("tax_confirmation", "social_confirmation", "commercial_register")


def date_of(text: Passage, kind: DocumentKind) -> Found[date] | None:
    dates = list(_dates(text))
    own = [each for each in dates if _VALID.search(each[3]) or not _is_others(each[3])]
    for rule in _ORDER[kind]:
        among = dates[:1] if rule in (_OWN_TITLE, _OWN_ORDER) else own
        fitting = [each for each in among if _fits(text, rule, *each[1:])]
        if not fitting:
            continue
        # A contract is made by its last signature. Elsewhere later dates are those of attestations.
        day, start, end, _before = max(fitting) if kind == "contract" else fitting[0]
        doubt = ""
        if len({each[0] for each in fitting}) > 1:
            doubt = _("The document has several such dates.")
        elif rule is _TOWN or (kind in _SPEAKS_AS_OF and rule in _USUAL):
            doubt = _("The document does not say what this date is.")
        return text.found(day, start, end, doubt)
    return None


def _is_others(before: str) -> bool:
    return bool(_OTHERS.search(before)) and not _AS_OF.search(before)


def _fits(text: Passage, rule: re.Pattern[str], start: int, end: int, before: str) -> bool:
    span, row = text.span(start), text.row(start)
    if rule is _TOWN:
        town = text.raw[span.start : start].replace(" nad ", " ").replace(" pod ", " ")
        alone = span.end - end < 2 and (town.istitle() or text.start(row) == start)
        return alone and not _NO_TOWN.search(before) and bool(rule.search(before))
    if match := rule.search(before):
        if rule is not _SIGNING:
            return True
        # "V případě dodání 1. 7. 2026 …" is a sentence: a place has a capital.
        said = text.raw[start - len(before) + match.start() : start].lstrip(". \t\n")
        place = re.match(r"(?:[Vv][Ee]?|In) (\w)", said)
        if re.search(r"\b(?!nad |pod )[a-zá-ž]+ dne\W*$", said):
            return False
        goes_on = re.match(r",? [a-zá-ž]+ \w+ \w", text.raw[end : span.end])
        return not (place and place[1].islower()) and not goes_on
    if span.start == start and rule in _USUAL and (above := text.over(span, row - 1)):
        header = text.low[above.start : above.end]
        return bool(rule.search(header)) and (rule is not _SIGNING or header.endswith("dne"))
    return False


def _dates(text: Passage) -> Iterator[tuple[date, int, int, str]]:
    """Each with its positions and the text before it."""
    matches = list(_DATE.finditer(text.low))
    if re.search(r", 20\d\d", text.low):
        matches += _AMERICAN.finditer(text.low)
    for match in matches[:200] + matches[200:][-200:]:
        parts = {key[0]: value for key, value in match.groupdict().items() if value}
        named = (n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(name, parts.get("w", "")))
        month = int(parts.get("m") or next(named, 0))
        with suppress(ValueError):
            day = date(int(parts["y"].rjust(3, "0").rjust(4, "2")), month, int(parts["d"]))
            start = match.start()
            before = text.low[max(start - 80, 0) : start]
            yield day, start, match.end(), before if start <= 80 else "~" + before[1:]
