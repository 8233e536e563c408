"""Splits a file's pages into documents, by their titles."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from offers.documents.content import Line, Page
from offers.documents.passages import lowered, pattern
from offers.documents.proposals import DocumentKind
from offers.documents.titles import Title, title_at

# Lines from the top in which a title is looked for: on a file's first page, and on later ones.
_FIRST_TOP, _LATER_TOP = 30, 12
_VERY_TOP = 3
_FEW_LINES = 8
_SHORT = {"cover_sheet", "affidavit", "power_of_attorney", "reference"}
_ISSUED = {"criminal_record", "tax_confirmation", "social_confirmation"}

_SIGNED = re.compile(r"^ve? [^\n]{2,40}?\b(?:dne\b|\d{1,2}\. ?\w+\.? ?20\d\d)|^podpis", re.M)
_LATER_PAGE = re.compile(r"\b(?:strana|stranka|str\.|page):? ?(?!1\b)\d+")
_LIST_FOLLOWS = re.compile(r"(?:obsah|prilohy|seznam (?:priloh|dokumentu|dokladu))\b.{0,30}$|.*:$")
_REFERENCES = pattern(
    r"(?:seznam\w*|prehled) (?:\w+ )?(?:vyznamnych|referenc\w+|stavebnich praci)",
    r"(?:vyznamn[ae]|referencni) (?:dodavk|sluzb|zakazk|stavb)[ay]",
)
_TOPICS = {
    "eligibility": pattern(
        r"zakladni\w* (?:a profesni )?(?:zpusobilost|kvalifika)\w*|odsouzen\w?|nedoplat\w+",
        r"§ ?74|convicted",
    ),
    "sanctions": pattern(r"sankc\w+|833/2014|2022/576|269/2014|rusk\w+|sanctions"),
    "subcontractors": pattern(r"(?:pod|sub)dodavatel\w*|subcontractors?"),
}
_SOCIAL = pattern(r"sprav\w+ socialniho zabezpeceni|[ocpm]ssz|na socialni zabezpeceni")
_HEALTH = pattern(r"zdravotni\w* pojist\w+")
_TAX = pattern(r"(?:financni|celni)\w* (?:urad|sprav)\w*|danov\w+ (?:nedoplat|rad|uct)\w*")


@dataclass
class Part:
    """The pages of one document. The first and the last may hold only some of their lines."""

    kind: DocumentKind
    title: Title | None
    pages: list[Page] = field(default_factory=list)
    signed: bool = False

    def opening(self) -> str:
        return lowered("\n".join(line.text for page in self.pages[:3] for line in page.lines[:80]))

    def add(self, page: Page) -> None:
        self.pages.append(page)
        if self.kind in _SHORT or self.kind == "contract":
            self.signed = self.signed or _is_signed(page.lines)


def split(pages: Sequence[Page]) -> list[Part]:
    parts: list[Part] = []
    for page in pages:
        last = parts[-1] if parts else None
        title = _page_title(page, last)
        if title and not (last and _continues(last, title, page)):
            parts.append(Part(title.kind, title))
        elif not last or (not title and _has_ended(last, page)):
            parts.append(Part("other", None))
        if title and parts[-1].title is title:
            page = _without_next(page, title, parts)
        else:
            parts[-1].add(page)
    for part in parts:
        part.kind = _by_body(part)
    return parts


def with_tables(parts: Sequence[Part], priced: Collection[int]) -> Iterator[Part]:
    """Pages with no title that hold a price table are a price sheet."""
    for part in parts:
        untitled = part.title is None and any(page.number in priced for page in part.pages)
        yield replace(part, kind="price_sheet") if untitled else part


def topics_of(part: Part) -> tuple[str, ...]:
    text = part.opening()
    topics = [topic for topic, words in _TOPICS.items() if words.search(text)]
    # A declaration on sanctions speaks of subcontractors too.
    named = part.title and _TOPICS["subcontractors"].search(part.title.words)
    if len(topics) > 1 and not named and "seznam poddodavatelu" not in text:
        topics = [topic for topic in topics if topic != "subcontractors"]
    return tuple(topics)


def _without_next(page: Page, title: Title, parts: list[Part]) -> Page:
    """Adds the page. Below a signature, another short document may start on it."""
    while parts[-1].kind in _SHORT:
        lines = page.lines
        usual = _usual_size(lines)
        following = (title_at(lines, row) for row in range(title.row + 4, min(len(lines), 200)))
        for other in filter(None, following):
            prominent = other.capitals or _is_large(lines[other.row], usual)
            if prominent and other.kind != "other" and _is_signed(lines[title.row : other.row]):
                break
        else:
            break
        parts[-1].add(replace(page, lines=lines[: other.row]))
        page, title = replace(page, lines=lines[other.row :]), other._replace(row=0)
        parts.append(Part(title.kind, title))
    parts[-1].add(page)
    return page


def _page_title(page: Page, last: Part | None) -> Title | None:
    lines = page.lines
    opens = not last or last.signed or last.kind in _ISSUED
    rows = range(min(len(lines), _FIRST_TOP if opens else _LATER_TOP))
    titles = [title for row in rows if (title := title_at(lines, row))]
    if not titles:
        return None
    if titles[0].words in ("obsah", "obsah nabidky"):
        return titles[0]
    usual = _usual_size(lines)
    ranked = []
    for title in titles:
        large = _is_large(lines[title.row], usual)
        if not large and _is_listed(title, titles, lines):
            continue
        prominent = large or title.capitals
        if last and not prominent and _runs_on(title, lines):
            continue
        if last and not _can_interrupt(title, last, prominent, opens):
            continue
        weak = title.kind == "other" and not prominent
        if not (weak and title.row >= _VERY_TOP):
            ranked.append(((weak, title.annex, title.numbered, not prominent), title))
    if not ranked:
        return None
    first, best = ranked[0][1], min(ranked, key=lambda each: each[0])[1]
    # A heading lower down is a section of the document above it.
    if first.row < _VERY_TOP and first.kind != "other" and not first.annex:
        near = best.row - first.row <= _VERY_TOP and best.kind != "other"
        return best if near else first
    return best


def _runs_on(title: Title, lines: Sequence[Line]) -> bool:
    """Whether it starts a sentence that ends on the next line."""
    below = "".join(line.text for line in lines[title.row + 1 : title.row + 2])
    return title.words.count(" ") > 4 and below[:1].islower() and below.endswith(".")


def _can_interrupt(title: Title, last: Part, prominent: bool, opens: bool) -> bool:
    if last.kind == "contract" and not last.signed:
        top = title.row < _VERY_TOP
        return top and not title.numbered and (title.annex or (prominent and title.kind != "other"))
    if last.kind in ("quotation", "price_sheet") and title.kind == "other":
        return prominent and title.row < _VERY_TOP and not title.numbered
    return prominent or title.row < (_LATER_TOP if opens else _VERY_TOP)


def _is_listed(title: Title, titles: Sequence[Title], lines: Sequence[Line]) -> bool:
    """Whether it is an entry in a list of contents or annexes."""
    if not (title.numbered or title.annex):
        return sum(abs(other.row - title.row) <= 2 for other in titles) > 2 and title.row > 0
    above = lowered(lines[title.row - 1].text) if title.row else ""
    return bool(_LIST_FOLLOWS.match(above)) or any(
        0 < abs(other.row - title.row) <= 2
        and (other.numbered, other.annex) == (title.numbered, title.annex)
        for other in titles
    )


def _continues(last: Part, title: Title, page: Page) -> bool:
    """A title may be repeated at the top of each page."""
    if last.title is None or title.kind != last.title.kind:
        return last.kind == "quotation" and title.words.startswith("rekapitulace")
    if title.kind == "price_sheet":
        return True
    if _LATER_PAGE.search(lowered(" ".join(x.text for x in (*page.lines[:3], *page.lines[-3:])))):
        return title.words == last.title.words and not (last.signed and title.kind in _SHORT)
    if title.kind in _ISSUED or last.signed:
        return False
    if title.kind.endswith("_register"):
        return False
    return title.kind in ("quotation", "contract") or title.words == last.title.words


def _has_ended(last: Part, page: Page) -> bool:
    if last.title is None:
        return False
    if page.sheet:
        return last.kind != "price_sheet"
    if page.unread:
        return False
    closed = (last.signed and last.kind in _SHORT) or last.kind in _ISSUED
    tabular = sum(len(line.phrases) >= 4 for line in page.lines[:60]) >= 3
    if tabular and last.kind not in ("price_sheet", "quotation", "reference", "contract"):
        return last.kind != "affidavit" or last.signed
    if not closed or len(page.lines) <= _FEW_LINES:
        return False
    edges = " ".join(line.text for line in (*page.lines[:3], *page.lines[-3:]))
    return not _LATER_PAGE.search(lowered(edges))


def _by_body(part: Part) -> DocumentKind:
    """Where the title fits several kinds."""
    if part.kind == "affidavit":
        text = part.opening()
        listing = _REFERENCES.search(text) and not _TOPICS["eligibility"].search(text)
        return "reference" if listing or _REFERENCES.search(text[:250]) else "affidavit"
    if part.kind in ("tax_confirmation", "social_confirmation"):
        text = part.opening()
        if _SOCIAL.search(text):
            return "social_confirmation"
        if _TAX.search(text):
            return "tax_confirmation"
        bare = part.title and len(part.title.words) < len("potvrzeni o bezdluznosti")
        return "other" if bare or _HEALTH.search(text) else part.kind
    return part.kind


def _is_signed(lines: Sequence[Line]) -> bool:
    starts = "\n".join(line.text[:70] for line in lines[-25:])
    return bool(_SIGNED.search(lowered(starts)))


def _usual_size(lines: Sequence[Line]) -> float:
    return median([line.size for line in lines[:80]]) if lines else 0


def _is_large(line: Line, usual: float) -> bool:
    return usual > 0 and line.size >= usual * 1.15
