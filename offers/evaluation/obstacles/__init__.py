"""The one list of what stands between an evaluation and its final report.

Messages are in the language that is in use, so do not keep the list between requests.
"""

from collections.abc import Iterator

from offers.evaluation import versions
from offers.evaluation.obstacles import bids, procedure
from offers.evaluation.obstacles.base import Obstacle, Passed
from offers.evaluation.result import Evaluation

__all__ = ["Obstacle", "Passed", "obstacles", "passed_obstacles"]


def obstacles(evaluation: Evaluation) -> list[Obstacle]:
    """All that blocks finalising."""
    return [obstacle for obstacle in _found(evaluation) if not obstacle.passed]


def passed_obstacles(evaluation: Evaluation) -> list[Obstacle]:
    """Those that would block it, but for a named person's reason."""
    return [obstacle for obstacle in _found(evaluation) if obstacle.passed]


def _found(evaluation: Evaluation) -> Iterator[Obstacle]:
    if evaluation.rules == versions.FIRST:
        for lot in evaluation.lots:
            yield from bids.undecided(lot)
        return
    for lot in evaluation.lots:
        if not lot.cancelled:
            yield from bids.of_lot(lot)
    yield from procedure.of_tender(evaluation)
