"""Finds the names of companies and people in a phrase."""

import re
from collections.abc import Iterator

from offers.documents.passages import Passage, lowered, pattern

_FORM = re.compile(
    r"(?<=[\s,])(?:spol(?:\.|ecnost) ?s\.? ?r(?:\. ?o\b\.?|ucenim omezenym)|s\. ?r\. ?o\b\.?"
    r"|sro\b|a\. ?s\b\.?|akciova spolecnost|v\. ?o\. ?s\b\.?|k\. ?s\.|z\. ?[su]\.|o\. ?p\. ?s\b\.?"
    r"|s\. ?p\.|statni podnik|(?:vyrobni )?druzstvo\b(?! [a-z])|gmbh\b|ltd\b\.?|limited\b"
    r"|llc\b|inc\.|sp\. z o\. ?o\.|b\.v\.|kft\b\.?)"
)
_BEFORE_NAME = re.compile(
    r"[:;\"|•·]|\((?![^)]*\)\s?$)|,\s(?=\S.*\w)|\.\s(?=spolecnost|firma)"
    r"|(?<![a-z])(?:spolecnost\w*|firm[auy]|firmou|(?:pod)?dodavatel\w*|ucastnik\w*|uchazec\w*"
    r"|zhotovitel\w*|prodavajici\w*|poskytovatel\w*|objednatel\w*|zadavatel\w*|subjekt\w*|osoba"
    r"|company|supplier|ze|za|pro|mezi|jmenem|jednatel\w*|pozdravem)\s"
)
_AFTER_NAME = re.compile(
    r",(?! (?:ph\. ?d|csc|dis|mba)\b)|\s[|•·]"
    r"|\s\((?![^)]*\),? (?:s\. ?r|a\. ?s|spol))|\s-\s(?=.*\d)"
    r"|\s(?:se sidlem|sidlo|sidlem|ico?|dic|nar\.|zastoupen\w+|tel)\b"
)
_NO_NAME = re.compile(
    r"[\W\d]*$|[\[<({*._]|.*(?:dopln|vypln|xxx|\.{4}|_{3})|(?:ico?|dic|sidlo|se sidlem|adresa|nazev"
    r"|obchodni (?:firma|jmeno)|jmeno|tel|e-?mail|kontakt\w*|zastoupen\w*|pravni forma|datum|ulice"
    r"|podpis|razitko|dle|viz|bude|name|address|identifika\w+|udaje|osoba|cena|misto|dne|ve?"
    r"|fyzicka|pravnicka|zapsan\w+|bankovni|cislo|projektant|vypracoval|zpracovatel"
    r"|cestne|kryci|cenova|nabidka|smlouva|kupni|objednavka|vypis|potvrzeni|priloha|plna|dobry"
    r"|vazen\w|smluvni|verejna|polozkovy|rekapitulace|soupis|seznam)\b|.*:$"
)
PUBLIC = pattern(
    r"mest[oa]|mestys\w*|obec|obce|mestsk[ay] (?:cast|urad|obvod)|kraje?|urad\w*|ministerstv\w+",
    r"magistrat\w*|skol[ay]|zs|ms|gymnazium|univerzit[ay]|nemocnice|prispevkov\w+ organizace",
    r"p\. ?o\.|ceska republika|reditelstvi|muzeum|knihovna|domov|povodi|svazek obci|vysoke uceni",
    r"municipality|city of|town of|dopravni podnik|technicke sluzby|statni podnik|sprava \w+",
)
BANK = pattern(r"bank[ay]?|bankovni|\w+bank|sporitelna|csob|pojistovna|ucet|uctu")
_MOST_WORDS = 9

Stretch = tuple[int, int]


def companies(text: Passage, start: int, end: int) -> Iterator[Stretch]:
    """Names that end with a legal form."""
    for form in _FORM.finditer(text.low, start, end):
        first = max(text.span(form.start()).start, form.start() - 120)
        whole = first
        for cut in _BEFORE_NAME.finditer(text.low, first, form.start()):
            # "Stavební společnost Alfa" is a name, and so is "Okna pro dům".
            inner = cut[0].strip() in ("spolecnost", "firma", "pro") and first < cut.start()
            lead = [w for w in text.raw[first : cut.start()].split() if not w[0].isdigit()]
            if not (inner and len(lead) == 1 and lead[0].istitle() and lead[0][-1] not in "še"):
                first = cut.end()
        if numbering := re.match(
            r"\s*(?:\d{1,2}[.)]\d?|[a-z]\))\s", text.low[first : form.start()]
        ):
            first += 0 if re.match(r"1\. [a-z]+ska\b", text.low[first:]) else numbering.end()
        words = list(re.finditer(r"\S+", text.raw[first : form.start()]))
        while words and words[0][0].islower() and (first > whole or len(words) > 2):
            del words[0]
        if words and len(words) <= _MOST_WORDS:
            first += words[0].start()
            if is_name(text, first, form.start()):
                yield first, form.end()


def name_from(text: Passage, start: int, end: int) -> Stretch | None:
    """The name with which this stretch starts, with or without a legal form."""
    start += len(text.low[start:end]) - len(text.low[start:end].lstrip(' :-\t"'))
    if not is_name(text, start, end):
        return None
    form = _FORM.search(text.low, start, end)
    cut = _AFTER_NAME.search(text.low, start, end)
    if form and (not cut or cut.end() + 1 >= form.start()):
        end = form.end()
    elif company := next(companies(text, start, end), None):
        return company
    elif cut:
        end = cut.start()
    words = text.raw[start:end].split()
    if not 0 < len(words) <= _MOST_WORDS:
        return None
    if not form and (not words[0][0].isupper() or re.search(r"\d{2}|\d$|@", text.low[start:end])):
        return None
    return start, end


def is_name(text: Passage, start: int, end: int) -> bool:
    return not _NO_NAME.match(text.low[start:end].strip())


def has_form(name: str) -> bool:
    return bool(_FORM.search(lowered(name)))


def is_person(name: str) -> bool:
    words = [word for word in name.partition(" - ")[0].split() if not word.endswith(".")]
    return 2 <= len(words) <= 3 and all(word.isalpha() and word[0].isupper() for word in words)
