"""Times `tenderapp rate` beside a bare DuckDB group-by of the same CSV, as whole processes.

    python -m benchmarks.rating [--calls 1000000 10000000] [--runs 3]

Exits non-zero if a tariff takes over 4 times the group-by's time, or needs 1 GB.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import in_turns, run

ROOT = Path(__file__).resolve().parent.parent
MOST_RATIO, MOST_MEGABYTES = 4, 1000

# A year of calls from 200 lines, in no order, to numbers that hardly repeat. One in ten is
# unanswered, one in ten is written with +420, and one in a thousand has no price.
GENERATE = """
import duckdb, sys
duckdb.sql(f'''COPY (
    SELECT TIMESTAMP '2026-01-01' + to_seconds(hash(range, 1) % (365 * 86400)) AS start,
        950000000 + hash(range * 7 + 2) % 200 AS caller,
        CASE WHEN range % 1000 = 0 THEN '+49' WHEN range % 10 = 0 THEN '+420' ELSE '' END
            || ['22', '31', '54', '60', '73', '77', '95'][1 + (hash(range * 7 + 3) % 7)::INTEGER]
            || 1000000 + hash(range * 7 + 4) % 9000000 AS called,
        if(hash(range * 7 + 5) % 10 = 0, 0,
            ceil(-120 * ln((1 + hash(range * 7 + 6) % 100000) / 100001)))::INTEGER AS seconds
    FROM range({sys.argv[2]})) TO '{sys.argv[1]}' ''')
"""
GROUP_BY = """
import duckdb, sys
print(len(duckdb.execute('''
    SELECT date_trunc('month', start), left(called, 2), count(*), sum(seconds)
    FROM read_csv(?, types = {'called': 'VARCHAR'}) GROUP BY ALL''', [sys.argv[1]]).fetchall()))
"""

PLAIN = {
    "format": "tenderapp-tariff/1",
    "directions": {"fixed": ["2", "3", "4", "5"], "mobile": ["60", "7"], "private": ["95", "97"]},
    "rates": {
        "fixed": {"per_minute": "1.49"},
        "mobile": {"per_minute": "4.29", "billing": "60+30"},
        "private": {"per_minute": "0.713", "per_second": "0.012"},
    },
    "volume_discounts": [{"from": "15000", "percent": {"fixed": "52.12", "mobile": "48.75"}}],
}
BANDS = PLAIN | {
    "rates": PLAIN["rates"] | {"fixed": {"per_minute": "1.09", "off_peak": "0.63"}},
    "peak": {"from": "07:00", "to": "19:00"},
    "band_crossing": "split",
    "call_rounding": {"decimals": 2, "mode": "up"},
    "minimum_spend": {"amount": "1000", "per": "line"},
}
FREE = PLAIN | {
    "free_minutes": [
        {"minutes": 300, "directions": ["fixed", "mobile"], "per": "line", "rollover": True}
    ]
}
UNLIMITED = {"per_minute": "0"}
# Lines run out of the first bundle in both files, and of the second in the larger one.
PLANS = {key: PLAIN[key] for key in ("format", "directions", "rates")} | {
    "billing_day": 15,
    "plans": [
        {"name": "Metered", "monthly": "10"},
        *(
            {
                "name": f"{minutes} minutes",
                "monthly": monthly,
                "rates": {"mobile": {"per_minute": price}},
                "free_minutes": [{"minutes": minutes, "directions": ["fixed", "mobile"]}],
            }
            for minutes, monthly, price in [(300, "500", "3.50"), (3000, "1900", "2.50")]
        ),
        {
            "name": "Unlimited",
            "monthly": "1905",
            "rates": {"fixed": UNLIMITED, "mobile": UNLIMITED},
        },
    ],
}
TARIFFS = {
    "steps and discounts": PLAIN,
    "split bands, minimum": BANDS,
    "free minutes": FREE,
    "four plans": PLANS,
}


def measure(calls, runs, folder):
    records = folder / "calls.csv"
    run([sys.executable, "-c", GENERATE, records, calls])
    commands = {"bare group-by": [sys.executable, "-c", GROUP_BY, records]}
    for index, (name, tariff) in enumerate(TARIFFS.items()):
        path = folder / f"{index}.json"
        path.write_text(json.dumps(tariff))
        commands[name] = [sys.executable, ROOT / "manage.py", "rate", path, records, "--json"]
    results, within = in_turns(commands, runs), True
    for name, (wall, cpu, megabytes, output) in results.items():
        ratio = wall / results["bare group-by"].wall
        print(f"{calls:>10} {name:<22}{wall:>8.2f}{cpu:>8.2f}{megabytes:>8.0f}{ratio:>7.1f}")
        if name in TARIFFS:
            bill = json.loads(output)
            if bill["calls"] + bill["unanswered"] + bill["unrated"] != calls:
                sys.exit(f"{name}: the bill does not account for every call")
            within = within and ratio <= MOST_RATIO and megabytes < MOST_MEGABYTES
    return within


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--calls", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print(f"{'calls':>10} {'':<22}{'wall s':>8}{'CPU s':>8}{'MB':>8}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        results = [measure(calls, options.runs, Path(folder)) for calls in options.calls]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
