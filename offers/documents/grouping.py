"""Sorts the files of one drop into bids."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from offers.documents.passages import lowered, pattern
from offers.documents.reading import OFFERS, FileReading
from offers.documents.suppliers import Supplier, is_same_name, supplier_of

# Folders and archives of these names are parts of one bid.
_PART = pattern(
    r"doklad\w*|dokument\w*|rozpoc\w+|priloh\w+|kvalifika\w+|zpusobilost|smlouv\w+|cast|casti|vykaz\w*",
    r"(?:pod|sub)dodavatel\w*|referenc\w+|prohlaseni|vypis\w*|soupis\w*|technick\w+|certifikat\w*",
    r"cen[ay]|cenov\w+|ostatni|objekt\w*|so|pdf|excel|xlsx?|word|sken\w*|annex\w*|attachments?",
    r"^\W*\d*\W*nabidka(?:\.zip)?$",
)


@dataclass
class _Group:
    """It is `loose` unless an archive, an e-mail or a folder holds it together."""

    files: list[FileReading]
    loose: bool

    @cached_property
    def supplier(self) -> Supplier:
        return supplier_of([each for file in self.files for each in file.statements])

    @property
    def ico(self) -> str:
        return self.supplier.ico.value if self.supplier.ico else ""

    @property
    def offers(self) -> bool:
        """Whether it could be a bid on its own."""
        return any(each.stated for file in self.files for each in file.statements) or any(
            file.budget for file in self.files
        )

    @property
    def bidders(self) -> set[str]:
        """A subcontractor's extract or affidavit does not make it a bidder."""
        offers = ([s for s in file.statements if s.document.kind in OFFERS] for file in self.files)
        return {found.value for each in offers if (found := supplier_of(each).ico)}

    @property
    def totals(self) -> set[Decimal]:
        stated = (each.stated for file in self.files for each in file.statements)
        return {each.net.value for each in stated if each and each.net}


def group(readings: Sequence[FileReading]) -> list[list[FileReading]]:
    """Each file is in one group. A container of several bids goes with the first of them."""
    order = {id(reading): index for index, reading in enumerate(readings)}
    parts = [each for files in _children(readings, 0).values() for each in _bids(files, 1)]
    groups = [sorted(each.files, key=lambda file: order[id(file)]) for each in _joined(parts)]
    return sorted(groups, key=lambda files: order[id(files[0])])


def _children(files: Sequence[FileReading], depth: int) -> dict[str, list[FileReading]]:
    children: dict[str, list[FileReading]] = {}
    for file in files:
        if len(names := file.arrival.path.split("/")) > depth:
            children.setdefault(names[depth], []).append(file)
    return children


def _bids(files: list[FileReading], depth: int) -> list[_Group]:
    """Of the files whose paths share their first `depth` names."""
    children = _children(files, depth)
    if not children:
        return [_Group(files, files[0].arrival.format not in ("archive", "email"))]
    inner = {name: _bids(own, depth + 1) for name, own in children.items()}
    whole = _Group(files, False)
    if all(len(each) == 1 for each in inner.values()) and not _holds_several(whole, inner):
        return [whole]
    groups = _joined([each for own in inner.values() for each in own])
    for container in (file for file in files if file.arrival.path.count("/") < depth):
        groups[0].files.append(container)
    return groups


def _holds_several(whole: _Group, inner: dict[str, list[_Group]]) -> bool:
    if len(whole.bidders) > 1:
        return True
    packs = {name: own[0] for name, own in inner.items() if not own[0].loose}
    if len(packs) < 2 or any(own[0].loose and own[0].bidders for own in inner.values()):
        return False
    named = [pack for name, pack in packs.items() if not _PART.search(lowered(name))]
    icos = {pack.ico for pack in named}
    return len(named) == len(packs) and (len(icos) > 1 or icos == {""})


def _joined(groups: Sequence[_Group]) -> list[_Group]:
    """Two packs that each offer a price stay apart, even with one IČO: they may be two bids."""
    joined: list[_Group] = []
    for each in sorted(groups, key=lambda g: (not g.ico, g.loose, not g.offers)):
        homes = [other for other in joined if _belongs(each, other)]
        if len(homes) == 1:
            homes[0].files += each.files
        else:
            joined.append(each)
    return _with_budgets(joined)


def _belongs(part: _Group, home: _Group) -> bool:
    if not part.loose and part.offers and home.offers and not home.loose:
        return False
    if part.ico:
        return part.ico == home.ico
    names = part.supplier.name, home.supplier.name
    return bool(names[0] and names[1] and is_same_name(names[0].value, names[1].value))


def _with_budgets(groups: list[_Group]) -> list[_Group]:
    """Loose budgets that name nobody go to the one bid that states their sum."""
    stray = [g for g in groups if g.loose and not any(g.supplier) and g.files[0].budget]
    for chosen in (*([each] for each in stray), stray):
        left = [each for each in chosen if each.files]
        worth = sum(file.budget.worth for each in left for file in each.files if file.budget)
        homes = [g for g in groups if g.ico and any(abs(t - worth) < 1 for t in g.totals)]
        if worth and len(homes) == 1:
            for each in left:
                homes[0].files += each.files
                each.files = []
    return [each for each in groups if each.files]
