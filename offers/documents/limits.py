"""How much of a dropped file is unpacked and read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The first four are for one dropped file with all that it holds; the rest for each file."""

    depth: int = 10
    files: int = 10_000
    unpacked_megabytes: int = 4_000
    unpacking_seconds: int = 600
    email_megabytes: int = 150
    text_megabytes: int = 100
    pages: int = 5_000
    megapixels: int = 150


LIMITS = Limits()
