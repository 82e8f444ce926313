"""Every combination of module and teeth that suits a requirement's centre distance and ratio."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gearlib.case.schema import Case
from gearlib.case.tables import MAX_TEETH, MIN_TEETH
from gearlib.errors import GearError
from gearlib.model.arrays import Array, Index, Selection
from gearlib.model.design import Design
from gearlib.model.helix import helix_of
from gearlib.model.involute import inv, tan_from_inv

MAX_COMBINATIONS = 100_000


class Combinations(NamedTuple):
    """Arrays with an entry for each combination."""

    z1: Array
    z2: Array
    module: Array
    x_sum: Array  # the sum of the shifts that gives the centre distance
    x1_low: Array  # the pinion shifts that keep both shifts within their ranges
    x1_high: Array

    def where(self, chosen: Selection | np.intp) -> "Combinations":
        """Some of the combinations."""
        return Combinations(*(column[chosen] for column in self))

    def at(self, which: Index, x1: Array, width: Array) -> Design:
        """Designs of these combinations, with these shifts and face widths."""
        x2 = self.x_sum[which] - x1
        return Design(
            self.z1[which], self.z2[which], self.module[which], x1, x2, width, np.zeros(len(x1))
        )


def combinations(case: Case) -> Combinations:
    """Enumerate the combinations. There may be none; too many are refused before any is made."""
    wanted = case.requirement
    if case.duty is None:
        raise GearError("duty: the table [duty] is missing; sizing needs a load and a speed")
    for key in "center_distance", "ratio":
        if getattr(wanted, key) is None:
            raise GearError(f"requirement.{key}: is missing; sizing needs it")
    if not wanted.module_choices:
        low, high = wanted.module_bounds
        raise GearError(f"requirement.module_range: none of the modules is in {low:g} to {high:g}")

    groups, total = [np.empty((5, 0))], 0
    for group in _teeth_sums(case):
        groups.append(group)
        total += int(group[4].sum())
        if total > MAX_COMBINATIONS:
            raise GearError(
                f"requirement: more than {MAX_COMBINATIONS:,} combinations of module and teeth fit "
                "it; raise the low end of module_range, narrow ratio_tolerance, or list fewer "
                "centre distances"
            )
    sums = np.concatenate(groups, axis=1)
    counts = sums[4].astype(int)
    z_sum, module, x_sum, first, _ = np.repeat(sums, counts, axis=1)
    z1 = first + np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)
    low = np.maximum(wanted.pinion_shift_range[0], x_sum - wanted.wheel_shift_range[1])
    high = np.minimum(wanted.pinion_shift_range[1], x_sum - wanted.wheel_shift_range[0])
    found = Combinations(z1, z_sum - z1, module, x_sum, low, np.maximum(low, high))
    if wanted.hunting_teeth:
        return found.where(np.gcd(found.z1.astype(int), found.z2.astype(int)) == 1)
    return found


def _teeth_sums(case: Case) -> Iterator[Array]:
    """For each centre distance, rows of: teeth sum, module, shift sum, first z1, number of z1."""
    wanted, alpha = case.requirement, math.radians(case.rack.pressure_angle)
    ends = np.add(wanted.pinion_shift_range, wanted.wheel_shift_range)
    x_low, x_high = max(ends[0], wanted.shift_sum_range[0]), min(ends[1], wanted.shift_sum_range[1])
    ratio, modules = wanted.ratio or math.nan, np.array(wanted.module_choices)[:, None]
    # A shift sum x moves the centres apart by at most x modules. Downward the bound is the sum
    # of teeth at which the working pressure angle would vanish.
    for distance in wanted.center_distance or ():
        unshifted = 2 * distance / modules
        spare = 2 * max(-x_low, 0) * math.tan(alpha) / unshifted
        tan_least = np.nan_to_num(tan_from_inv(inv(math.tan(alpha)) - spare))
        most = np.ceil(unshifted / math.cos(alpha) / np.hypot(1, tan_least))
        fewest = np.floor(unshifted - 2 * max(x_high, 0))
        z_sum = np.maximum(fewest, 2 * MIN_TEETH) + np.arange(np.max(most - fewest) + 1)
        x_sum = (
            np.round(helix_of(case.rack.pressure_angle, 0).shift_sum(z_sum, distance / modules), 6)
            + 0.0
        )
        first = np.ceil(z_sum / (1 + ratio + wanted.ratio_band))
        first = np.maximum(first, np.maximum(z_sum - MAX_TEETH, MIN_TEETH))
        last = np.floor(z_sum / (1 + max(ratio - wanted.ratio_band, 1)))
        fits = (x_sum >= x_low - 1e-12) & (x_sum <= x_high + 1e-12) & (last >= first)
        yield np.array(np.broadcast_arrays(z_sum, modules, x_sum, first, last - first + 1))[:, fits]
