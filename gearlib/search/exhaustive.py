"""The exhaustive search: the best shift and face width for every combination of module and teeth.

Designs are rows z1, z2, module, x1, x2, face width. Those that leave this module hold the digits
that get printed, six decimals of shift and five figures of width, and pass every limit with them.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, clamp
from gearlib.model.evaluation import BATCH, Evaluation, mesh_of
from gearlib.model.limits import geometric_margins, least, strength_margins
from gearlib.objectives import Objective, of_quantity
from gearlib.search.combinations import Combinations, combinations
from gearlib.search.line import NO_MARGIN, Minima, minimise

_SHIFT_STEPS = 1e6
_GROUP = 2000  # combinations searched at a time, which bounds the memory
MASS = of_quantity("mass")


def in_batches(function: Callable[[Array], Array], rows: Array) -> Array:
    """A function of designs, taken a batch at a time and joined along its last axis."""
    parts = np.array_split(rows, rows.shape[1] // BATCH + 1, axis=1)
    return np.concatenate([function(part) for part in parts], axis=-1)


def _rows(found: Combinations, which: Array, x1: Array, width: Array) -> Array:
    x2 = found.x_sum[which] - x1
    return np.array([found.z1[which], found.z2[which], found.module[which], x1, x2, width])


def _to_grid(value: Array, steps: Array | float, direction: int) -> Array:
    """Round up (+1) or down (−1) to a grid, without being thrown a step by binary noise."""
    return direction * np.ceil(direction * value * steps - 1e-6) / steps + 0.0


def _width_to_grid(width: Array, direction: int) -> Array:
    return _to_grid(width, np.rint(10 ** np.maximum(4 - np.floor(np.log10(width)), 0)), direction)


class Space:
    """The designs that a case's requirement admits."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.admissible = combinations(case)
        self._ranges: dict[str, tuple[float, float]] = {}
        shapes = [self._shift_ends(group) for group in self._groups(self.admissible)]
        self._ends, self._shape_margin = np.concatenate(shapes, axis=-1)
        low = _to_grid(self._ends[0], _SHIFT_STEPS, +1)
        high = _to_grid(self._ends[1], _SHIFT_STEPS, -1)
        # The combinations with a sound tooth shape, between their extreme sound shifts.
        narrowed = self.admissible._replace(x1_low=low, x1_high=high)
        self.sound = narrowed.where((self._shape_margin[0] >= 0) & (low <= high))

    @staticmethod
    def _groups(found: Combinations) -> Iterator[Combinations]:
        for start in range(0, len(found.z1) or 1, _GROUP):
            yield found.where(slice(start, start + _GROUP))

    def _shift_ends(self, found: Combinations) -> Array:
        """The lowest and highest shifts that pass the limits which do not depend on the load."""
        count = len(found.z1)

        def margin(rows: Array) -> Array:
            return least(geometric_margins(mesh_of(self.case, rows), self.case.requirement))

        def outermost(which: Array, x1: Array) -> tuple[Array, Array]:
            rows = _rows(found, which % count, x1, x1)
            return np.where(which < count, x1, -x1), in_batches(margin, rows)

        ends = minimise(outermost, np.tile(found.x1_low, 2), np.tile(found.x1_high, 2), 5, 1e-7)
        return np.array([ends.at, ends.margin]).reshape(2, 2, count)

    def judge(self, objective: Objective, rows: Array) -> Array:
        """The cost of designs, and their margin: below zero if any limit is missed."""

        def batch(part: Array) -> Array:
            pairs = Evaluation(self.case, part)
            shape = least(geometric_margins(pairs.mesh, self.case.requirement))
            strength = least(strength_margins(pairs))
            # A sound shape's margin stays out, as it would mask how strength varies with width.
            margin = np.where(shape < 0, np.minimum(shape, strength), strength)
            return np.array([objective(pairs), np.where(pairs.exists, margin, NO_MARGIN)])

        return in_batches(batch, rows)

    def _width_ends(self, module: Array) -> tuple[Array, Array]:
        narrow, wide = self.case.requirement.face_width_range
        low = _width_to_grid(narrow * module, +1)
        return low, np.maximum(_width_to_grid(wide * module, -1), low)

    def _best_width(self, objective: Objective, rows: Array) -> Minima:
        """The best face width for each design, whatever width its row holds."""

        def at_width(which: Array, log_width: Array) -> tuple[Array, Array]:
            trial = rows[:, which]
            trial[5] = np.exp(log_width)
            cost, margin = self.judge(objective, np.ascontiguousarray(trial))
            return cost, margin

        low, high = np.log(self._width_ends(rows[2]))
        best = minimise(at_width, low, high, 5, 1e-9)
        return best._replace(at=np.exp(best.at))

    def _optimise(self, objective: Objective, found: Combinations) -> tuple[Array, Array]:
        """Each combination's best design before rounding, and the largest margin that it has."""

        def at_shift(which: Array, x1: Array) -> tuple[Array, Array]:
            return self._best_width(objective, _rows(found, which, x1, x1))[1:]

        x1, _, margin = minimise(at_shift, found.x1_low, found.x1_high, 9, 2e-7)
        rows = _rows(found, np.arange(len(x1)), x1, x1)
        rows[5] = self._best_width(objective, rows).at
        return rows, margin

    def _printable(self, objective: Objective, rows: Array) -> Array:
        """For each design the best neighbour in printed digits that passes, if there is one."""
        width_ends = self._width_ends(rows[2])
        trials = []
        for shift_way in 1, -1:
            x1 = _to_grid(rows[3], _SHIFT_STEPS, shift_way)
            x2 = np.rint((rows[3] + rows[4] - x1) * _SHIFT_STEPS) / _SHIFT_STEPS + 0.0
            for stretch, width_way in (1, -1), (1, 1), (1 + 2e-5, 1):
                width = clamp(_width_to_grid(rows[5] * stretch, width_way), *width_ends)
                trials.append([*rows[:3], x1, x2, width])
        neighbours = np.array(trials).transpose(1, 2, 0)
        judged = self.judge(objective, neighbours.reshape(6, -1))
        cost = np.where(judged[1] >= 0, judged[0], np.inf).reshape(neighbours.shape[1:])
        kept = np.flatnonzero(np.isfinite(cost).any(axis=1))
        return neighbours[:, kept, cost[kept].argmin(axis=1)]

    def _optima(self, objective: Objective) -> tuple[Array, Array]:
        """`_optimise` over all the sound combinations."""
        groups = (self._optimise(objective, group) for group in self._groups(self.sound))
        rows, margins = zip(*groups, strict=True)
        return np.concatenate(rows, axis=1), np.concatenate(margins)

    @cached_property
    def _mass_optima(self) -> tuple[Array, Array]:
        return self._optima(MASS)

    @cached_property
    def lightest(self) -> Array:
        """The lightest design of each feasible combination."""
        rows, margin = self._mass_optima
        return self._in_order(MASS, self._printable(MASS, rows[:, margin >= 0]))

    def best(self, objective: Objective) -> Array:
        """The best design of each feasible combination, best first. Ties go to the lighter."""
        if objective is MASS:
            return self.lightest
        rows, margin = self._optima(objective)
        rows = self._printable(objective, rows[:, margin >= 0])
        # The lightest designs compete too, as an objective may not care about shift or width.
        return self._in_order(objective, np.concatenate([rows, self.lightest], axis=1))

    def _in_order(self, objective: Objective, rows: Array) -> Array:
        """The designs by cost and then mass, with only the first of each combination."""
        # Costs that agree to seven figures tie; rounding the shifts moves them less than that.
        cost = [float(f"{value:.7g}") for value in self.judge(objective, rows)[0]]
        rows = rows[:, np.lexsort((self.judge(MASS, rows)[0].round(9), cost))]
        return rows[:, np.sort(np.unique(rows[:3], axis=1, return_index=True)[1])]

    def sample(self, shifts: int, widths: int) -> Iterator[Array]:
        """Feasible designs all over the space, in groups.

        They are each combination's lightest design, and a grid that includes the narrowest face
        which passes at each shift.
        """
        yield self.lightest
        for found in self._groups(self.sound):
            which = np.repeat(np.arange(len(found.z1)), shifts)
            x1 = np.linspace(found.x1_low, found.x1_high, shifts, axis=1).ravel()
            rows = _rows(found, which, x1, x1)
            rows[5], cost, _ = self._best_width(MASS, rows)
            rows = self._printable(MASS, rows[:, np.isfinite(cost)])
            yield rows
            for width in np.linspace(rows[5], self._width_ends(rows[2])[1], widths)[1:]:
                wider = np.array([*rows[:5], _width_to_grid(width, -1)])
                yield wider[:, self.judge(MASS, wider)[1] >= 0]

    @cached_property
    def coarse_sample(self) -> Array:
        """The designs over which a quantity's feasible range is taken."""
        return np.concatenate(list(self.sample(9, 3)), axis=1)

    def ranges(self, names: Iterable[str]) -> dict[str, tuple[float, float]]:
        """The best and worst cost of quantities over the feasible designs, by name."""
        for name in set(names) - self._ranges.keys():
            cost = self.judge(of_quantity(name), self.coarse_sample)[0]
            self._ranges[name] = cost.min(), cost.max()
        return self._ranges

    def seems_feasible(self) -> bool:
        """Whether a quick look finds a design that passes. It may overlook one."""
        found = self.sound
        x1 = np.linspace(found.x1_low, found.x1_high, 5)[:, None]
        width = np.linspace(*self._width_ends(found.module), 4)
        which, x1, width = map(np.ravel, np.broadcast_arrays(np.arange(len(found.z1)), x1, width))
        return bool((self.judge(MASS, _rows(found, which, x1, width))[1] >= 0).any())

    def nearest_miss(self) -> Array:
        """The design that misses its worst limit by least, preferring a sound tooth shape."""
        if len(self.sound.z1):
            rows, margin = self._mass_optima
        else:
            found, margin = self.admissible, self._shape_margin[0]
            widest = self._width_ends(found.module)[1]
            rows = _rows(found, np.arange(len(margin)), self._ends[0], widest)
        return rows[:, [margin.argmax()]]
