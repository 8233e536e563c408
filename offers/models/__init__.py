"""What is stored, a module for each subject. Every model is listed here."""

from offers.models.awards import AllocationDecision, Combination, CorrectedDiscount, Discount
from offers.models.bids import (
    Bid,
    BidFile,
    CallRate,
    JointBidder,
    StatedSampleTotal,
    Supplier,
    UnitPrice,
)
from offers.models.calls import CallDirection, CallFile, CallSettings
from offers.models.committee import CommitteeMember
from offers.models.contracting import ContractingStep
from offers.models.corrections import (
    CorrectedPrice,
    CorrectedRate,
    Correction,
    CorrectionFile,
    DeletedBid,
    Deviation,
    LaterFile,
    Reentry,
)
from offers.models.findings import Override, Settlement, Thresholds, TieDecision
from offers.models.history import HistoryEntry
from offers.models.imports import ImportRemark, RateSource
from offers.models.inbox import Citation, WaitingBid, WaitingFile
from offers.models.jobs import Job
from offers.models.letterheads import Letterhead
from offers.models.people import Authority, Identity, Membership, User
from offers.models.qualification import (
    Clarification,
    Confirmation,
    Document,
    OfferedFigure,
    QualificationSettings,
    Reference,
    Requirement,
)
from offers.models.registers import RegisterCheck, RegisterSettings
from offers.models.reports import Conclusion, ReportVersion
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules
from offers.models.tariffs import BidTariff, PriceList
from offers.models.tenders import Item, Lot, SampleRow, Site, Tender

__all__ = [
    "AllocationDecision",
    "Authority",
    "Bid",
    "BidFile",
    "BidTariff",
    "CallDirection",
    "CallFile",
    "CallRate",
    "CallSettings",
    "Citation",
    "Clarification",
    "Combination",
    "CommitteeMember",
    "Conclusion",
    "Confirmation",
    "ContractingStep",
    "CorrectedDiscount",
    "CorrectedPrice",
    "CorrectedRate",
    "Correction",
    "CorrectionFile",
    "Criterion",
    "CriterionValue",
    "DeletedBid",
    "Deviation",
    "Discount",
    "Document",
    "HistoryEntry",
    "Identity",
    "ImportRemark",
    "Item",
    "Job",
    "JointBidder",
    "LaterFile",
    "Letterhead",
    "Lot",
    "Mark",
    "Membership",
    "OfferedFigure",
    "Override",
    "PriceList",
    "QualificationSettings",
    "RateSource",
    "Reentry",
    "Reference",
    "RegisterCheck",
    "RegisterSettings",
    "ReportVersion",
    "Requirement",
    "SampleRow",
    "ScoreRules",
    "Settlement",
    "Site",
    "StatedSampleTotal",
    "Supplier",
    "Tender",
    "Thresholds",
    "TieDecision",
    "UnitPrice",
    "User",
    "WaitingBid",
    "WaitingFile",
]
