"""The admin, a module for each subject. Importing a module registers its classes with `site`."""

from offers.admin import bids, findings, people, qualification, scoring, tenders
from offers.admin.base import site

__all__ = ["bids", "findings", "people", "qualification", "scoring", "site", "tenders"]
