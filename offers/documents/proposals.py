"""What is proposed to the officer about a bid. None of it counts until it is confirmed."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Generic, Literal, TypeVar

from offers.documents.arrivals import Arrival
from offers.documents.content import Place

T = TypeVar("T")

DocumentKind = Literal[
    "cover_sheet",
    "price_sheet",
    "quotation",
    "affidavit",
    "commercial_register",
    "trade_register",
    "criminal_record",
    "tax_confirmation",
    "social_confirmation",
    "qualified_list",
    "reference",
    "contract",
    "power_of_attorney",
    "other",
]


@dataclass(frozen=True)
class Found(Generic[T]):
    """A value with its place. `doubt` is a sentence on why to check it; a sure value has none."""

    value: T
    place: Place
    doubt: str = ""


@dataclass(frozen=True)
class Document:
    """One document in a file. `icos` are those that it names, apart from the buyer's.

    `topics` says what an affidavit is about: "eligibility", "sanctions" or "subcontractors".
    """

    file: str
    kind: DocumentKind
    first_page: int
    last_page: int
    title: Place | None = None
    dated: Found[date] | None = None
    scanned: bool = False
    icos: tuple[str, ...] = ()
    topics: tuple[str, ...] = ()
    doubt: str = ""


@dataclass(frozen=True)
class LabelledValue:
    """A number that a cover sheet or a quotation gives beside a label, such as a warranty."""

    label: str
    number: Found[Decimal]
    unit: str = ""


@dataclass(frozen=True)
class Difference:
    """Two parts of one bid that disagree. `message` is a translated sentence."""

    kind: Literal["cover_total", "other_ico", "print_differs", "totals_differ"]
    message: str
    places: tuple[Place, ...] = ()


@dataclass(frozen=True)
class Unread:
    file: str
    why: str


@dataclass
class Proposal:
    """One supplier's bid. `net` and `gross` are the whole bid's totals, as they are written.

    `price_files` are the paths of the files whose tables give the unit prices. A workbook's own
    print is not among them. `price_pages` gives for each the pages that were read as its tables.
    """

    files: list[Arrival] = field(default_factory=list)
    name: Found[str] | None = None
    ico: Found[str] | None = None
    received_at: Found[datetime] | None = None
    net: Found[Decimal] | None = None
    gross: Found[Decimal] | None = None
    currency: str = ""
    non_payer: bool = False
    values: list[LabelledValue] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)
    price_files: list[str] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    price_pages: dict[str, tuple[int, ...]] = field(default_factory=dict)
