"""Finds the cheapest allocation with HiGHS, and checks its answers in exact arithmetic."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

from offers.evaluation.allocation import Offer, Problem

MAX_NODES = 1000
"""A search is given up after so many steps. A limit on time would make the result depend on the
machine, and then a report might not verify."""
_ROUNDS = 20
_MARGIN = 100
"""An allocation that is so many haléře dearer than the last one is not searched for."""


class _Unsolved(Exception):
    pass


@lru_cache(maxsize=16)
def cheapest(problem: Problem) -> tuple[Offer, ...]:
    """The one allocation of the most lots at the lowest total, two if it is not alone, or none if
    the solver fails. Each lot takes one bid. Most saves change no price, so answers are kept."""
    try:
        model = _Model(problem)
        best = model.next_offer()
        # The solver works in floats, so its next best may turn out to be cheaper.
        for _round in range(_ROUNDS):
            if not best:
                break
            other = model.next_offer()
            if not other or other.total > best.total:
                return (best,)
            if other.total == best.total:
                return best, other
            best = other
    except _Unsolved:
        pass
    return ()


class _Model:
    def __init__(self, problem: Problem) -> None:
        import highspy

        self.problem, self.statuses = problem, highspy.HighsModelStatus
        self.highs: Any = highspy.Highs()
        options = {
            "output_flag": False,
            "threads": 1,
            "mip_max_nodes": MAX_NODES,
            "mip_rel_gap": 0.0,
            "mip_feasibility_tolerance": 1e-9,
            # Proving the optimum is the work here, and these only double its time.
            "mip_allow_restart": False,
            "mip_heuristic_run_rins": False,
            "mip_heuristic_run_rens": False,
            "mip_heuristic_run_root_reduced_cost": False,
        }
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.wins = {id: self.highs.addBinary() for id in problem.prices}
        for bids, most in (*problem.lots, *problem.bidders):
            self.highs.addConstr(self._count(bids) <= most)
        self.highs.maximize(self._count(self.wins))
        self.lots_awarded = len(self._chosen() or ())
        self.highs.addConstr(self._count(self.wins) == self.lots_awarded)
        self.cost = self._cost()

    def _count(self, bids: Any) -> Any:
        return self.highs.qsum(self.wins[id] for id in bids)

    def _cost(self) -> Any:
        """In haléře. If every lot is awarded, only what a bid costs above the lowest matters."""
        problem, highs = self.problem, self.highs
        terms = []
        for bids, _most in problem.lots:
            every = self.lots_awarded == len(problem.lots)
            lowest = min(problem.prices[id] for id in bids) if every else 0
            terms += [int((problem.prices[id] - lowest) * 100) * self.wins[id] for id in bids]
        taken = defaultdict(list)
        for each in problem.combinations:
            met = highs.addBinary()
            for id in each.bids:
                highs.addConstr(met <= self.wins[id])
                taken[id].append(takes := highs.addVariable(0, 1))
                highs.addConstr(takes <= met)
                saving = problem.prices[id] - problem.discounted(id, each.percent)
                terms.append(-int(saving * 100) * takes)
        for id, discounts in taken.items():
            highs.addConstr(highs.qsum(discounts) <= self.wins[id])
        return highs.qsum(terms)

    def next_offer(self) -> Offer | None:
        """The cheapest of those not returned before, or None if no other comes near the last."""
        self.highs.minimize(self.cost)
        cost = self.highs.getObjectiveValue()
        if (chosen := self._chosen()) is None:
            return None
        if len(chosen) != self.lots_awarded or not self.problem.allows(chosen):
            raise _Unsolved
        self.highs.addConstr(self._count(sorted(chosen)) <= len(chosen) - 1)
        self.highs.setOptionValue("objective_bound", cost + _MARGIN + abs(cost) * 1e-9)
        return Offer(tuple(sorted(chosen)), self.problem.total(chosen))

    def _chosen(self) -> set[str] | None:
        status = self.highs.getModelStatus()
        if status == self.statuses.kInfeasible:
            return None
        if status != self.statuses.kOptimal:
            raise _Unsolved
        values = self.highs.getSolution().col_value
        return {id for id, wins in self.wins.items() if values[wins.index] > 0.5}
