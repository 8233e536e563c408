"""Stores what was read from a waiting file, and makes a bid's proposal from it."""

from collections.abc import Sequence

from pydantic import TypeAdapter, ValidationError

from offers.base.errors import quoted
from offers.documents.combining import propose
from offers.documents.proposals import Proposal
from offers.documents.reading import FileReading
from offers.models.inbox import WaitingFile
from offers.models.tenders import Tender
from offers.services import files

_JSON = TypeAdapter(FileReading)


def store_reading(tender: Tender, reading: FileReading) -> str:
    return files.store(tender=tender, name="reading", chunks=[_JSON.dump_json(reading)]).sha256


def reading_of(tender: Tender, file: WaitingFile) -> FileReading | None:
    """None until it is read, or if another release read it into a layout that no longer holds."""
    if not file.reading:
        return None
    try:
        return _JSON.validate_json(files.path_of(tender, file.reading).read_bytes())
    except (FileNotFoundError, ValidationError):
        return None


def readings_of(tender: Tender, rows: Sequence[WaitingFile]) -> list[FileReading]:
    """Empty unless all are read."""
    found = [reading for row in rows if (reading := reading_of(tender, row))]
    return found if len(found) == len(rows) else []


def name_for(tender: Tender, rows: Sequence[WaitingFile], proposal: Proposal | None = None) -> str:
    """The supplier's name or, failing that, the name of the first file that is not an archive."""
    readings = readings_of(tender, rows)
    found = (proposal or propose(readings)).name if readings else None
    archives = {each.arrival.sha256 for each in readings if each.arrival.format == "archive"}
    first = next((row for row in rows if row.sha256 not in archives), rows[0])
    return quoted(found.value if found else first.name, 200)
