"""Records bids, and finds their suppliers in the authority's address book."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Min, QuerySet

from offers.base.identifiers import check_ico, name_key
from offers.evaluation import tender as core
from offers.models.bids import Bid, BidFile, JointBidder, Supplier
from offers.models.people import Authority, User
from offers.models.tenders import Lot, Tender
from offers.services import files
from offers.services.access import visible_tenders
from offers.services.editing import editing
from offers.services.shared import change_shared
from offers.services.transfer.copying import to_row
from offers.services.writer import Writer


def find_supplier(*, authority: Authority, name: str, ico: str = "") -> Supplier | None:
    """The supplier with this IČO, or else one of this name whose IČO does not contradict it."""
    ico, key = check_ico(ico), name_key(name)
    known = list(authority.suppliers.order_by("pk"))
    numbered = [supplier for supplier in known if ico and supplier.ico == ico]
    named = [
        supplier
        for supplier in numbered or known
        if name_key(supplier.name) == key and (numbered or not (ico and supplier.ico))
    ]
    return next(iter(named or numbered), None)


def find_or_add_supplier(*, writer: Writer, name: str, ico: str = "", **details: Any) -> Supplier:
    """`details` are `dic`, `address` and `foreign`. A known supplier gains those that it lacks."""
    authority, details = writer.tender.authority, {"ico": check_ico(ico), **details}
    supplier = find_supplier(authority=authority, name=name, ico=ico)
    if not supplier:
        return writer.add(Supplier(authority=authority, name=name, **details))
    gained = {key: value for key, value in details.items() if value and not getattr(supplier, key)}
    if gained and writer.user:
        for key, value in gained.items():
            setattr(supplier, key, value)
        change_shared(user=writer.user, row=supplier, names=gained)
    return supplier


def known_suppliers(*, tender: Tender, user: User) -> QuerySet[Supplier]:
    """The authority's suppliers from the tenders that the user may see, each of them once."""
    seen = tender.authority.suppliers.filter(bids__lot__tender__in=visible_tenders(user))
    first = seen.order_by().values("name", "ico").annotate(first=Min("pk")).values("first")
    return Supplier.objects.filter(pk__in=first)


def bids_of(*, lot: Lot, supplier: Supplier) -> list[Bid]:
    """The supplier's bids for a lot, under any entry of the address book with its IČO."""
    return [
        bid
        for bid in lot.bids.select_related("supplier")
        if bid.supplier_id == supplier.pk or (supplier.ico and bid.supplier.ico == supplier.ico)
    ]


def repeated_bids(tender: core.Tender) -> set[str]:
    """The ids of the bids, neither late nor excluded, whose supplier has another in their lot.

    Kept for programs written against 0.1.0. The app uses the stricter finding `second_bid`.
    """
    groups = defaultdict(list)
    for bid in tender.bids:
        if not (bid.excluded or tender.disregards(bid)):
            groups[bid.lot, bid.supplier.ico or name_key(bid.supplier.name)].append(bid.id)
    return {id for ids in groups.values() if len(ids) > 1 for id in ids}


def next_number(codes: Iterable[str], prefix: str = "") -> int:
    """One more than the highest number that follows the prefix in any of the codes."""
    rests = (code.removeprefix(prefix) for code in codes if code.startswith(prefix))
    return max((int(rest) for rest in rests if rest.isdecimal()), default=0) + 1


def add_bid(*, writer: Writer, lot: Lot, supplier: Supplier, **details: Any) -> Bid:
    """A new bid under the next free number. `details` are other fields of `Bid`."""
    codes = list(Bid.objects.filter(lot__tender=writer.tender).values_list("code", flat=True))
    number = max(next_number(codes), len(codes) + 1)
    return writer.add(Bid(lot=lot, supplier=supplier, code=str(number), **details))


def attach(*, writer: Writer, bid: Bid, upload: UploadedFile) -> BidFile:
    """Keep a file with a bid. The same bytes are kept only once."""
    stored = files.store_upload(tender=writer.tender, upload=upload)
    known = bid.files.filter(sha256=stored.sha256).first()
    return known or writer.add(to_row(BidFile, stored, bid=bid))


def save_bid(
    *,
    tender: Tender,
    user: User,
    bid: Bid | None,
    supplier: Supplier | dict[str, Any],
    details: dict[str, Any],
    uploads: Sequence[UploadedFile] = (),
    removed: Sequence[BidFile] = (),
    members: Sequence[tuple[str, str]] | None = None,
) -> Bid:
    """Record a new bid, whose `details` name its lot, or change the details of one.

    `members` are the name and IČO of each joint bidder; None leaves them as they are.
    """
    with editing(tender, user) as writer:
        if not isinstance(supplier, Supplier):
            supplier = find_or_add_supplier(writer=writer, **supplier)
        if bid:
            writer.change(bid, supplier=supplier, **details)
        else:
            bid = add_bid(writer=writer, supplier=supplier, **details)
        if members is not None:
            writer.delete_all(list(bid.members.all()))
            writer.add_all([JointBidder(bid=bid, name=name, ico=ico) for name, ico in members])
        writer.delete_all(removed)
        for upload in uploads:
            attach(writer=writer, bid=bid, upload=upload)
    return bid


def delete_bid(*, tender: Tender, user: User, bid: Bid) -> None:
    with editing(tender, user) as writer:
        writer.delete(bid)
