"""Times the allocation of 100 lots among 5 suppliers, beside the same tender with no allocation.

python -m benchmarks.allocation
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path
from random import Random

from benchmarks.processes import run
from tests.installation import CHECKOUT

LOTS, SUPPLIERS, RUNS = range(100), "ABCDE", 5
MOST_RATIO = 25


def tender(random):
    """Every supplier bids for every lot, within 10 % of the others."""
    sizes = [random.randint(10**5, 10**7) for _lot in LOTS]
    bids = [
        {
            "id": f"{who}{lot}",
            "lot": lot,
            "supplier": {"name": who},
            "stated": {"contract": {"net": f"{sizes[lot] * random.uniform(1, 1.1):.2f}"}},
        }
        for who in SUPPLIERS
        for lot in LOTS
    ]
    return {"title": "T", "pricing": "total", "lots": [{"code": n} for n in LOTS], "bids": bids}


def combinations(random, count):
    return [
        {
            "bids": [f"{who}{lot}" for lot in random.sample(LOTS, random.randint(2, 6))],
            "percent": random.randint(2, 8),
        }
        for who in SUPPLIERS * (count // len(SUPPLIERS))
    ]


def main():
    random = Random(1)
    plain, cap = tender(random), {"max_lots_per_supplier": 20}
    cases = {
        "No allocation": plain,
        "A cap of 20 lots": plain | cap,
        "The cap and 25 discounts": plain | cap | {"combinations": combinations(random, 25)},
        "The cap and 100 discounts": plain | cap | {"combinations": combinations(random, 100)},
    }
    times = {name: [] for name in cases}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "tender.json"
        for name, data in [*cases.items()] * RUNS:
            file.write_text(json.dumps(data))
            wall, _cpu, _megabytes, output = run([*CHECKOUT, "evaluate", file, "--json"])
            if not all(json.loads(output)["awarded"].values()):
                sys.exit(f"{name}: a lot was not awarded.")
            times[name].append(wall)
    medians = {name: statistics.median(walls) for name, walls in times.items()}
    peer = medians["No allocation"]
    for name, wall in medians.items():
        print(f"{name:<28}{wall:>6.2f} s{wall / peer:>6.1f}")
    return int(max(medians.values()) > MOST_RATIO * peer)


if __name__ == "__main__":
    sys.exit(main())
