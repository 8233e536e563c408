"""Times the reading of a text PDF beside pypdfium2, and weighs the reading of many bids.

python -m benchmarks.documents [--pages 200] [--runs 5] [--pdf FILE]
"""

import argparse
import random
import re
import statistics
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import pypdfium2
import pypdfium2.raw

from benchmarks import processes
from offers.documents.arrivals import Arrival
from offers.documents.isolation import Child
from offers.documents.pages import read_pages
from offers.documents.reading import read_file
from offers.documents.unpacking import unpack

MOST_TIME, MOST_MEMORY = 3, 1.2
WORDS = str.split(
    "dodavatel provede dílo podle smlouvy a objednatel je převezme bez vad v místě plnění"
)


def write_pdf(path, pages, priced):
    """A contract, and then a ruled budget on the last `priced` pages."""
    import weasyprint

    chance = random.Random(1)

    def amount(hundredths):
        return f"{hundredths // 100:,},{hundredths % 100:02}".replace(",", " ", hundredths >= 10**5)

    def row(number):
        quantity, price = chance.randint(1, 99), chance.randint(100, 999_999)
        name = " ".join(chance.choices(WORDS, k=4))
        cells = [number, name, "m", quantity, amount(price), amount(quantity * price)]
        return "<tr>" + "".join(f"<td>{cell}" for cell in cells)

    header = "<tr><td>Kód<td>Popis<td>MJ<td>Množství<td>J.cena<td>Celkem"
    prose = [f"<p>{' '.join(chance.choices(WORDS, k=450))}</p>" for _ in range(pages - priced)]
    tables = [
        f"<table>{header}{''.join(row(40 * page + n + 1) for n in range(40))}</table>"
        for page in range(priced)
    ]
    style = (
        "body { font: 9pt sans-serif } p, table { break-after: page } td { border: .5pt solid } "
        "table { border-collapse: collapse; width: 100% }"
    )
    body = ["<h1>Smlouva o dílo</h1>", *prose, "<h1>Položkový rozpočet</h1>", *tables]
    weasyprint.HTML(string=f"<style>{style}</style>{''.join(body)}").write_pdf(path)


def peer(path):
    """Each word with its box, from its first and last character, through the raw interface."""
    count, rect = 0, pypdfium2.raw.FS_RECTF()
    measure = pypdfium2.raw.FPDFText_GetLooseCharBox
    with pypdfium2.PdfDocument(path) as document:
        for page in document:
            text, words = page.get_textpage(), []
            for word in re.finditer(r"\S+", text.get_text_range()):
                measure(text.raw, word.start(), rect)
                left, top = rect.left, rect.top
                measure(text.raw, word.end() - 1, rect)
                words.append((word[0], left, top, rect.right, rect.bottom))
            count += len(words)
            page.close()
    return count


def pages_alone(path):
    pages = read_pages(path, "pdf")
    return sum(len(p.words) for page in pages for line in page.lines for p in line.phrases)


def whole(path):
    return read_file(Arrival(path.name, "", 0, "pdf"), path)


def timed(read, path):
    started = time.process_time()
    read(path)
    return time.process_time() - started


def compare_times(path, runs):
    """All three run in the child process in which the app reads files."""
    readers = {"pypdfium2": peer, "pages": pages_alone, "whole": whole}
    child = Child()
    rounds = [[child.call(timed, read, path) for read in readers.values()] for _ in range(runs)]
    child.stop()
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print(f"{path.name}: {peer(path)} words by pypdfium2, {pages_alone(path)} in the pages")
    for name, seconds in zip(readers, medians, strict=True):
        print(f"  {name}: {seconds:.2f} s, {seconds / medians[0]:.2f} times")
    return max(medians) <= MOST_TIME * medians[0]


def is_read_right(path, priced):
    items = whole(path).budget.items
    right = sum(
        (len(item.name.split()), item.unit, item.total) == (4, "m", item.quantity * item.unit_price)
        for item in items
    )
    print(f"  {right} of {40 * priced} items are read right")
    return right == len(items) == 40 * priced


def read_bids(folder, count):
    """In this process, so that whatever is kept from one bid to the next shows."""
    store = folder / "store"
    for arrival in unpack(((f"{n}.zip", folder / "bid.zip") for n in range(count)), store):
        read_file(arrival, store / arrival.sha256)


def compare_memory(folder):
    write_pdf(folder / "bid.pdf", 20, 10)
    with zipfile.ZipFile(folder / "bid.zip", "w") as archive:
        archive.write(folder / "bid.pdf", "bid.pdf")
    peaks = {}
    for count in (4, 40):
        command = [sys.executable, "-m", __spec__.name, "--read-bids", folder, count]
        peaks[count] = int(processes.run(command).output) / 1024
        print(f"{count} bids: {peaks[count]:.0f} MB")
    return peaks[40] <= MOST_MEMORY * peaks[4]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=200)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--pdf", type=Path, help="time this file instead")
    parser.add_argument("--read-bids", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read_bids:
        read_bids(Path(options.read_bids[0]), int(options.read_bids[1]))
        # The peak that `wait4` gives would include the memory of the process that started this one.
        print(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
        return True
    if options.pdf:
        return compare_times(options.pdf, options.runs)
    with tempfile.TemporaryDirectory() as name:
        met = []
        for priced in (options.pages // 10, options.pages // 2):
            write_pdf(path := Path(name, f"{priced}-priced-pages.pdf"), options.pages, priced)
            met.append(compare_times(path, options.runs))
            met.append(is_read_right(path, priced))
        # A bid that is all budget is told, but not held to the limit.
        write_pdf(path := Path(name, "all-priced.pdf"), options.pages, options.pages)
        compare_times(path, options.runs)
        return all([*met, compare_memory(Path(name))])


if __name__ == "__main__":
    from benchmarks import documents  # a child process finds functions by their module's name

    sys.exit(not documents.main())
