"""How much of a dropped file is unpacked and read."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets.cells import past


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
    recognising_seconds: int = 3_000
    converting_seconds: int = 180

    def check_pages(self, count: int) -> int:
        if count > self.pages:
            raise past(_("The file has more than %(limit)s pages."), self.pages)
        return count

    def check_pixels(self, count: int) -> None:
        if count > self.megapixels * 1_000_000:
            raise self.too_many_pixels()

    def too_many_pixels(self) -> InputError:
        return past(_("The picture has more than %(limit)s million pixels."), self.megapixels)


LIMITS = Limits()


def damaged() -> InputError:
    return InputError(_("The file is damaged. Ask for a new copy."))


@contextmanager
def reading() -> Iterator[None]:
    """A parser fails in many ways, and all of them mean a damaged file."""
    try:
        yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # the disk's fault
        raise damaged() from error
