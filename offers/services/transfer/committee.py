from offers.evaluation import tender as core
from offers.models.tenders import Tender


def read(row: Tender, tender: core.Tender) -> core.Tender:
    return tender


def write(row: Tender, tender: core.Tender) -> None:
    pass
