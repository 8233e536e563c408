"""Recognises a document's title, and the kind that it names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from offers.documents.content import Line
from offers.documents.passages import lowered, pattern
from offers.documents.proposals import DocumentKind

_EXTRACT = r"(?:uplny |castecny |overeny )?vypis (?:\w+ ){0,4}?"
_CONFIRMS = r"potvrzeni (?:\w+ ){0,7}?"
_LIST = r"(?:seznam|prehled) (?:\w+ ){0,2}?"
_CONTRACT = r"(?:(?:navrh|vzor|zavazny|\w+(?:ni|ova|ove|ci|cna|ska)) ){0,3}"
_END = r"(?= ?(?:$|\d|(?:c|cislo|no|nr|number|na|pro|k|ke|for|do)\b))"

# The first that fits the start of a heading counts.
_TITLES: list[tuple[DocumentKind, str]] = [
    ("price_sheet", r"(?:souhrnny|kryci) list (?:rozpoctu|soupisu|stavby|objektu)"),
    ("cover_sheet", r"kryci list|titulni (?:list|strana) nabidky|formular nabidky|nabidkovy list"),
    ("cover_sheet", r"nabidkovy formular|dopis nabidky|(?:bid |tender |offer )?cover sheet"),
    ("cover_sheet", r"(?:tender|bid|offer) form|form of tender"),
    ("qualified_list", _EXTRACT + r"seznamu kvalifikovanych dodavatelu"),
    ("criminal_record", _EXTRACT + r"(?:rejstriku|registra) trest\w+"),
    ("criminal_record", r"(?:extract from the )?criminal records?"),
    ("trade_register", _EXTRACT + r"zivnostenskeho re\w+|zivnostensky list|koncesni listina"),
    ("commercial_register", _EXTRACT + r"(?:obchodniho|verejneho|spolkoveho) rejstriku"),
    ("commercial_register", _EXTRACT + r"obchodneho registra"),
    ("commercial_register", r"extract from the (?:commercial|companies) register"),
    ("social_confirmation", _CONFIRMS + r"(?:pojistnem|pojistneho|socialni\w*)"),
    ("tax_confirmation", _CONFIRMS + r"(?:danov\w+|bezdluznosti|nedoplat\w+|financniho uradu)"),
    ("tax_confirmation", r"potvrzeni(?= ?$| podle| dle)"),
    ("reference", _LIST + r"(?:vyznamnych|referenc\w+|stavebnich praci|realizovanych|obdobnych)"),
    (
        "reference",
        r"referencni (?:list\w*|zakazky|dopis|stavby)|reference$|(?:list of )?references",
    ),
    ("reference", r"osvedceni (?:objednatele|o radnem|o realizaci|o provedeni|o poskytnuti)"),
    ("affidavit", r"(?:vzor )?cestne(?:ho)? (?:prohlaseni|vyhlasenie)|cestna prohlaseni"),
    ("affidavit", r"prohlaseni (?:dodavatele|ucastnika|uchazece|poddodavatele|k|ke)"),
    ("affidavit", r"prohlaseni o (?!shode|vlastnostech)\w+|seznam (?:pod|sub)dodavatelu"),
    ("affidavit", r"affidavit|(?:sworn|solemn) (?:statement|declaration)|declaration o\w honou?r"),
    ("power_of_attorney", r"(?:generalni |specialni )?plna moc|power of attorney|povereni$"),
    ("other", r"pojistna smlouva|smlouva o (?:smlouve|budouci|spolecnosti|sdruzeni|pojisteni)"),
    ("contract", _CONTRACT + r"(?:smlouv[ay]|zmluva|dohod[ay]) (?:o|na) \w+"),
    ("contract", _CONTRACT + r"(?:smlouva|zmluva|dohoda)" + _END),
    ("contract", r"navrh (?:\w+ )?smlouvy|kupni smlouva|ramcova dohoda|smlouvu o dilo"),
    ("contract", r"(?:dodatek|(?:vydana |zavazna |nakupni )?objednavka(?: vydana)?)" + _END),
    ("contract", r"objednavka (?:sluzeb|zbozi|praci|materialu)|objednavkovy list|purchase order"),
    ("contract", r"(?:purchase|works?|services?|framework) (?:contract|agreement)|contract for"),
    ("quotation", r"(?:\w+ )?cenova (?:nabidka|ponuka|kalkulace)|cenovy navrh|navrh ceny"),
    ("quotation", r"(?:obchodni |zavazna |predbezna )?nabidka(?! (?:je|plati|musi|obsahuje))"),
    ("quotation", r"kalkulace|(?:price |sales )?(?:quotation|quote)|(?:price|commercial) offer"),
    ("price_sheet", r"(?:\w+(?:ovy|eny|py|ni) ){0,2}(?:rozpocet|vykaz vymer|cenik)"),
    ("price_sheet", r"(?:oceneny |polozkovy )?soupis (?:stavebnich )?(?:praci|dodavek|polozek)"),
    ("price_sheet", r"rekapitulace (?:stavby|rozpoctu|objektu|cleneni|dilu|nakladu|soupisu)"),
    ("price_sheet", r"cenova tabulka|bill of quantities|price (?:list|schedule)"),
    ("other", r"(?:casovy )?harmonogram|technick[ay] (?:specifikace|list|zprava)|certifikat"),
    ("other", r"(?:vseobecne )?obchodni podminky|osvedceni|bankovni zaruka|zarucni listina"),
    ("other", r"faktura|vyzva k|zadavaci dokumentace$|poptavka|zivotopis|prohlaseni o|pojistka"),
    ("other", r"obsah(?: nabidky)?$|oznameni o|rozhodnuti o|protokol o|pisemna zprava"),
]
_ANY = "|".join(f"({titles})" for _kind, titles in _TITLES)
_PLAIN = re.compile(rf"(?:{_ANY})(?![a-z])")
_SQUEEZED = re.compile(_ANY.replace(" ?", "").replace(" ", "").replace(r"\w+){0,", r"\w){0,9"))

_ANNEX = re.compile(
    r"(?:priloha|annex|appendix|formular|dokument|cast) ?(?:c\b\.?|cislo|no\.?)? ?"
    r"(?:\d+(?:\.\d+)?[a-z]?|[a-z])\b[.)]?"
    r"(?: (?:k |ke )?(?:zadavaci\w* \w+|zd|vyzv\w+(?: k podani \w+)?|(?:kupni )?smlouv[ye]"
    r"(?: o dilo)?|sod|nabidky))?[\s:_-]*"
)
_CHAPTER = re.compile(r"(?:(?:cl\.|clanek) ?)?(?:\d{1,2}(?:\.\d)*[.)]?|[ivx]+[.)]|[a-h][.)])\s+")
_SUBJECT = re.compile(r"(?:vec|predmet|subject|re)\s?:\s*")
_SENTENCE = pattern(
    r"je|jsou|byla?|bude|budou|musi|tvori|nabyva|obsahuje|zahrnuje|muze|neni|cini|plati|is|shall"
    r"|predklada\w*|doklada\w*|viz"
)
_CONTENTS = re.compile(r"\.{5,} ?\d+$")
_SPACED = re.compile(r"(?:\b[a-z] ){4}")
_NOT_WORD = re.compile(r"[^a-z0-9]+")
_LONGEST = 160


class Title(NamedTuple):
    """`row` and `phrase` say where it stands. An `annex` shares its line with an annex's label."""

    kind: DocumentKind
    words: str
    row: int
    phrase: int
    numbered: bool
    annex: bool
    capitals: bool


def title_at(lines: Sequence[Line], row: int) -> Title | None:
    phrases = lines[row].phrases
    texts = [phrase.text for phrase in phrases[:4]]
    if len(phrases) > 4 and max(map(len, texts)) > 1:
        return None
    below = " ".join(line.text for line in lines[row + 1 : row + 3])[:100]
    choices = [(0, lines[row].text)]
    if len(texts) > 1:
        choices += enumerate(texts)
    for index, text in choices:
        if 4 < len(text) <= _LONGEST and (title := _title(text, below, row, index)):
            return title
    return None


def _title(text: str, below: str, row: int, phrase: int) -> Title | None:
    low = lowered(text)
    annex, chapter = _ANNEX.match(low), _CHAPTER.match(low)
    prefix = annex or chapter or _SUBJECT.match(low)
    start = prefix.end() if prefix else 0
    own, low = text[start:].lstrip('„“"( '), low[start:]
    spaced = _SPACED.search(low)
    if not own or not (own[0].isupper() or spaced or (prefix and not chapter)):
        return None
    words = _NOT_WORD.sub(" ", low).strip()
    more = _NOT_WORD.sub(" ", lowered(below)).strip()
    # A heading of a few words may go on in the next line.
    tries = [f"{words} {more}", words] if len(words) < 45 and more else [words]
    if spaced:
        matches = (_SQUEEZED.match(each.replace(" ", "")[:80]) for each in tries)
    else:
        matches = (_PLAIN.match(each) for each in tries)
    match = next(filter(None, matches), None)
    if not match or _SENTENCE.search(words) or _CONTENTS.search(low) or low.endswith((",", ";")):
        return None
    kind = _TITLES[(match.lastindex or 1) - 1][0]
    return Title(kind, words, row, phrase, bool(chapter), bool(annex), own[:8].isupper())
