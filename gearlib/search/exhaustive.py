"""The exhaustive search: the best shift and face width for every combination of module and teeth.

Designs that leave this module hold the digits that get printed, six decimals of shift and five
figures of width, and pass every limit with them.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import Array, Index, clamp
from gearlib.model.design import Design, joined
from gearlib.model.evaluation import BATCH, Evaluation, mesh_of
from gearlib.model.limits import geometric_margins, least, strength_margins
from gearlib.objectives import Objective, of_quantity
from gearlib.search.combinations import Combinations, combinations
from gearlib.search.line import NO_MARGIN, Minima, minimise

_SHIFT_STEPS = 1e6
_GROUP = 2000  # combinations searched at a time, which bounds the memory
MASS = of_quantity("mass")


def in_batches(function: Callable[[Design], Array], design: Design) -> Array:
    """A function of designs, taken a batch at a time and joined along its last axis."""
    if design.size <= BATCH:
        return function(design)
    parts = (design.where(slice(start, start + BATCH)) for start in range(0, design.size, BATCH))
    return np.concatenate([function(part) for part in parts], axis=-1)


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

        def margin(design: Design) -> Array:
            return least(geometric_margins(mesh_of(self.case, design), self.case.requirement))

        def outermost(which: Index, x1: Array) -> tuple[Array, Array]:
            design = found.at(which % count, x1, x1)
            return np.where(which < count, x1, -x1), in_batches(margin, design)

        ends = minimise(outermost, np.tile(found.x1_low, 2), np.tile(found.x1_high, 2), 5, 1e-7)
        return np.array([ends.at, ends.margin]).reshape(2, 2, count)

    def judge(self, objective: Objective, design: Design) -> Array:
        """The cost of designs, and their margin: below zero if any limit is missed."""

        def batch(part: Design) -> Array:
            pairs = Evaluation(self.case, part)
            shape = least(geometric_margins(pairs.mesh, self.case.requirement))
            strength = least(strength_margins(pairs))
            # A sound shape's margin stays out, as it would mask how strength varies with width.
            margin = np.where(shape < 0, np.minimum(shape, strength), strength)
            return np.array([objective(pairs), np.where(pairs.exists, margin, NO_MARGIN)])

        return in_batches(batch, design)

    def _width_ends(self, module: Array) -> tuple[Array, Array]:
        narrow, wide = self.case.requirement.face_width_range
        low = _width_to_grid(narrow * module, +1)
        return low, np.maximum(_width_to_grid(wide * module, -1), low)

    def _best_width(self, objective: Objective, design: Design) -> Minima:
        """The best face width for each design, whatever width it holds."""

        def at_width(which: Index, log_width: Array) -> tuple[Array, Array]:
            trial = design.where(which)._replace(face_width=np.exp(log_width))
            cost, margin = self.judge(objective, trial)
            return cost, margin

        low, high = np.log(self._width_ends(design.module))
        best = minimise(at_width, low, high, 5, 1e-9)
        return best._replace(at=np.exp(best.at))

    def _optimise(self, objective: Objective, found: Combinations) -> tuple[Design, Array]:
        """Each combination's best design before rounding, and the largest margin that it has."""

        def at_shift(which: Index, x1: Array) -> tuple[Array, Array]:
            return self._best_width(objective, found.at(which, x1, x1))[1:]

        x1, _, margin = minimise(at_shift, found.x1_low, found.x1_high, 9, 2e-7)
        design = found.at(np.arange(len(x1)), x1, x1)
        return design._replace(face_width=self._best_width(objective, design).at), margin

    def _printable(self, objective: Objective, design: Design) -> Design:
        """For each design the best neighbour in printed digits that passes, if there is one."""
        width_ends = self._width_ends(design.module)
        trials = []
        for shift_way in 1, -1:
            x1 = _to_grid(design.x1, _SHIFT_STEPS, shift_way)
            x2 = np.rint((design.x1 + design.x2 - x1) * _SHIFT_STEPS) / _SHIFT_STEPS + 0.0
            for stretch, width_way in (1, -1), (1, 1), (1 + 2e-5, 1):
                width = clamp(_width_to_grid(design.face_width * stretch, width_way), *width_ends)
                trials.append(design._replace(x1=x1, x2=x2, face_width=width))
        neighbours = joined(trials)
        cost, margin = self.judge(objective, neighbours)
        cost = np.where(margin >= 0, cost, np.inf).reshape(len(trials), design.size)
        kept = np.flatnonzero(np.isfinite(cost).any(axis=0))
        return neighbours.where(cost[:, kept].argmin(axis=0) * design.size + kept)

    def _optima(self, objective: Objective) -> tuple[Design, Array]:
        """`_optimise` over all the sound combinations."""
        groups = (self._optimise(objective, group) for group in self._groups(self.sound))
        design, margins = zip(*groups, strict=True)
        return joined(design), np.concatenate(margins)

    @cached_property
    def _mass_optima(self) -> tuple[Design, Array]:
        return self._optima(MASS)

    @cached_property
    def lightest(self) -> Design:
        """The lightest design of each feasible combination."""
        design, margin = self._mass_optima
        return self._in_order(MASS, self._printable(MASS, design.where(margin >= 0)))

    def best(self, objective: Objective) -> Design:
        """The best design of each feasible combination, best first. Ties go to the lighter."""
        if objective is MASS:
            return self.lightest
        design, margin = self._optima(objective)
        design = self._printable(objective, design.where(margin >= 0))
        # The lightest designs compete too, as an objective may not care about shift or width.
        return self._in_order(objective, joined([design, self.lightest]))

    def _in_order(self, objective: Objective, design: Design) -> Design:
        """The designs by cost and then mass, with only the first of each combination."""
        # Costs that agree to seven figures tie; rounding the shifts moves them less than that.
        cost = [float(f"{value:.7g}") for value in self.judge(objective, design)[0]]
        design = design.where(np.lexsort((self.judge(MASS, design)[0].round(9), cost)))
        combination = [design.z1, design.z2, design.module]
        return design.where(np.sort(np.unique(combination, axis=1, return_index=True)[1]))

    def sample(self, shifts: int, widths: int) -> Iterator[Design]:
        """Feasible designs all over the space, in groups.

        They are each combination's lightest design, and a grid that includes the narrowest face
        which passes at each shift.
        """
        yield self.lightest
        for found in self._groups(self.sound):
            which = np.repeat(np.arange(len(found.z1)), shifts)
            x1 = np.linspace(found.x1_low, found.x1_high, shifts, axis=1).ravel()
            design = found.at(which, x1, x1)
            width, cost, _ = self._best_width(MASS, design)
            design = self._printable(MASS, design._replace(face_width=width).where(cost < np.inf))
            yield design
            for width in np.linspace(design.face_width, self._width_ends(design.module)[1], widths)[
                1:
            ]:
                wider = design._replace(face_width=_width_to_grid(width, -1))
                yield wider.where(self.judge(MASS, wider)[1] >= 0)

    @cached_property
    def coarse_sample(self) -> Design:
        """The designs over which a quantity's feasible range is taken."""
        return joined(self.sample(9, 3))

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
        return bool((self.judge(MASS, found.at(which, x1, width))[1] >= 0).any())

    def nearest_miss(self) -> Design:
        """The design that misses its worst limit by least, preferring a sound tooth shape."""
        if len(self.sound.z1):
            design, margin = self._mass_optima
        else:
            found, margin = self.admissible, self._shape_margin[0]
            widest = self._width_ends(found.module)[1]
            design = found.at(np.arange(len(margin)), self._ends[0], widest)
        return design.where([int(margin.argmax())])
