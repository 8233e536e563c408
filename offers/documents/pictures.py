"""Pictures of a page, or of the piece of it that a value came from.

One child process draws them all, so pdfium neither meets two threads nor crashes the server. It
keeps the last pages that it drew, and ends when it has been idle.
"""

import atexit
import threading
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.arrivals import Format
from offers.documents.content import Box
from offers.documents.isolation import Child

PICTURED: tuple[Format, ...] = ("pdf", "picture")

_SECONDS = 60
_IDLE_SECONDS = 120


def page_picture(
    path: Path, format: Format, page: int, box: Box | None = None, *, marked: bool = False
) -> bytes:
    """A PNG of the piece round the box; with `marked` or with no box, of the whole page.

    Raises InputError, also for a format that is not in PICTURED.
    """
    if format not in PICTURED:
        raise InputError(_("Files of this kind have no picture of a page."))
    status = path.stat()
    return _painter.paint(path.resolve(), status.st_mtime_ns, format, page, box, marked)


def _paint(*args: object) -> bytes:
    from offers.documents.painting import paint

    return paint(*args)  # type: ignore[arg-type]


class _Painter:
    def __init__(self) -> None:
        self.child = Child()
        self.lock = threading.Lock()
        self.timer = threading.Timer(0, self.rest)

    def paint(self, *args: object) -> bytes:
        with self.lock:
            self.timer.cancel()
            try:
                return self.child.call(_paint, *args, seconds=_SECONDS)
            finally:
                self.timer = threading.Timer(_IDLE_SECONDS, self.rest)
                self.timer.daemon = True
                self.timer.start()

    def rest(self) -> None:
        with self.lock:
            self.child.stop()


_painter = _Painter()
atexit.register(_painter.child.stop)
