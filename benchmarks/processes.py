"""Measures whole processes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: bytes


def run(command, refused=False):
    """CPU time and peak memory include the children that the process waits for.

    A command that is to be `refused` must fail, and its output is then its standard error.
    """
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), **{"stderr" if refused else "stdout": output}
        )
        _pid, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        if bool(status) != refused:
            sys.exit(f"unexpected exit status: {command}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return Run(wall, usage.ru_utime + usage.ru_stime, megabytes, output.read())


def in_turns(commands, runs):
    """Each command's median times and highest peak. They take turns, so a busy moment slows all."""
    rounds = [{name: run(command) for name, command in commands.items()} for _ in range(runs)]
    results = {}
    for name in commands:
        walls, cpus, peaks, outputs = zip(*(each[name] for each in rounds), strict=True)
        median = statistics.median
        results[name] = Run(median(walls), median(cpus), max(peaks), outputs[0])
    return results


def print_verdicts(ratios):
    """Prints each name with its ratio and limit, and returns the exit status."""
    print()
    for name, ratio, most in ratios:
        print(f"{name:<58}{ratio:>6.2f}  at most {most:<4}{'met' if ratio <= most else 'MISSED'}")
    return int(any(ratio > most for _name, ratio, most in ratios))
