"""The table [requirement]: what a design has to meet, and where to look for it."""

import math
from typing import Annotated, Any

from gearlib.case.fields import Table, interval, number, one, plain, several, word, yes_or_no
from gearlib.case.series import SERIES
from gearlib.case.tables import Two, read_length, read_module, read_shift


def _tolerance(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().endswith("%"):
        return f"{plain(0, 100)(value.strip()[:-1]):.12g} %"
    return plain(0, 100)(value)


def _modules(value: Any) -> str | tuple[float, ...]:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return word(SERIES)(value)
    return several(read_module)(value)


class Requirement(Table):
    """What a design has to meet."""

    center_distance: Annotated[tuple[float, ...] | None, one(several(read_length))] = None
    ratio: Annotated[
        float | None, one(number("ratio", 1, 100, "; it is the wheel's teeth over the pinion's"))
    ] = None
    ratio_tolerance: Annotated[float | str, one(_tolerance)] = "3 %"
    modules: Annotated[str | tuple[float, ...], one(_modules)] = "preferred"
    module_range: Annotated[Two | None, interval(number("length", 0, 1000))] = None
    face_width_range: Annotated[Two, interval(plain(0.1, 200))] = (8, 16)
    pinion_shift_range: Annotated[Two, interval(read_shift)] = (0, 0.8)
    wheel_shift_range: Annotated[Two, interval(read_shift)] = (-0.5, 0.8)
    shift_sum_range: Annotated[Two, interval(plain(-6, 6))] = (-0.4, 1.2)
    min_contact_ratio: Annotated[float, one(plain(1, 4))] = 1.2
    min_flank_safety: Annotated[float, one(plain(0.01, 1000))] = 1.2
    min_root_safety: Annotated[float, one(plain(0.01, 1000))] = 1.5
    min_scuffing_safety: Annotated[float | None, one(plain(0.01, 1000))] = None
    min_tip_thickness: Annotated[float, one(plain(0, 1.5))] = 0.3
    hunting_teeth: Annotated[bool, one(yes_or_no)] = False

    @property
    def ratio_band(self) -> float:
        """How far z2/z1 may lie from the ratio; a pair right on the edge is inside."""
        if isinstance(self.ratio_tolerance, str):
            return float(self.ratio_tolerance[:-1]) / 100 * (self.ratio or 0) + 1e-12
        return self.ratio_tolerance + 1e-12

    @property
    def module_bounds(self) -> Two:
        """The module range. Left out, it keeps a series from teeth too fine for the gearbox."""
        if self.module_range:
            return self.module_range
        if isinstance(self.modules, str) and self.center_distance:
            return self.center_distance[0] / 100, SERIES["all"][-1]
        return 0, math.inf

    @property
    def module_choices(self) -> tuple[float, ...]:
        """The modules that a search may use, in rising order."""
        modules = SERIES[self.modules] if isinstance(self.modules, str) else self.modules
        low, high = self.module_bounds
        return tuple(float(module) for module in modules if low <= module <= high)
