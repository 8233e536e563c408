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
from offers.documents.pages import read_pages
from offers.documents.unpacking import unpack

MOST_TIME, MOST_MEMORY = 3, 1.2
WORDS = (
    "dodavatel provede dílo podle smlouvy a objednatel je převezme bez vad v místě plnění".split()
)


def write_pdf(path, pages):
    """A contract, and then a ruled budget of as many pages."""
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
    prose = [f"<p>{' '.join(chance.choices(WORDS, k=450))}</p>" for _ in range(pages // 2)]
    tables = [
        f"<table>{header}{''.join(row(40 * page + n + 1) for n in range(40))}</table>"
        for page in range(pages - pages // 2)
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


def compare_times(path, runs):
    readers = {"pypdfium2": peer, "pages": pages_alone}
    times = {name: [] for name in readers}
    for _ in range(runs):
        for name, read in readers.items():
            started = time.process_time()
            read(path)
            times[name].append(time.process_time() - started)
    medians = {name: statistics.median(each) for name, each in times.items()}
    print(f"words: {peer(path)} by pypdfium2, {pages_alone(path)} in the pages")
    for name, seconds in medians.items():
        print(f"{name}: {seconds:.2f} s, {seconds / medians['pypdfium2']:.2f} times")
    return max(medians.values()) <= MOST_TIME * medians["pypdfium2"]


def read_bids(folder, count):
    """In this process, so that whatever is kept from one bid to the next shows."""
    store = folder / "store"
    for arrival in unpack(((f"{n}.zip", folder / "bid.zip") for n in range(count)), store):
        list(read_pages(store / arrival.sha256, arrival.format))


def compare_memory(folder):
    write_pdf(folder / "bid.pdf", 20)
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
        write_pdf(path := Path(name, "long.pdf"), options.pages)
        return all([compare_times(path, options.runs), compare_memory(Path(name))])


if __name__ == "__main__":
    sys.exit(not main())
