"""The table [requirement]: what a design has to meet, and where to look for it."""

import math
from typing import Annotated, Any, Self

from pydantic import model_validator

from gearlib.case.fields import Table, interval, number, one, plain, several, word, yes_or_no
from gearlib.case.series import SERIES
from gearlib.case.tables import (
    Two,
    read_helix_angle,
    read_length,
    read_module,
    read_pitch,
    read_shift,
)

MOST_MODULES = 100  # in a centre distance, by default
LEAST_RATIO, GREATEST_RATIO = 0.01, 100
_ratio = number("ratio", LEAST_RATIO, GREATEST_RATIO, "; it is the input speed over the output's")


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
    ratio: Annotated[float | None, one(_ratio)] = None
    output_speed: Annotated[float | None, one(number("speed", 1e-6, 1e8))] = None
    ratio_tolerance: Annotated[float | str, one(_tolerance)] = "3 %"
    modules: Annotated[str | tuple[float, ...], one(_modules)] = "preferred"
    diametral_pitches: Annotated[tuple[float, ...] | None, one(several(read_pitch))] = None
    helix_angle: Annotated[tuple[float, ...], one(several(read_helix_angle))] = (0,)
    module_range: Annotated[Two | None, interval(number("length", 0, 1000))] = None
    face_width_range: Annotated[Two, interval(plain(0.1, 200))] = (8, 16)
    face_width_step: Annotated[float | None, one(number("length", 0.001, 1000))] = None
    pinion_shift_range: Annotated[Two, interval(read_shift)] = (0, 0.8)
    wheel_shift_range: Annotated[Two, interval(read_shift)] = (-0.5, 0.8)
    shift_sum_range: Annotated[Two, interval(plain(-6, 6))] = (-0.4, 1.2)
    min_contact_ratio: Annotated[float, one(plain(1, 4))] = 1.2
    min_flank_safety: Annotated[float, one(plain(0.01, 1000))] = 1.2
    min_root_safety: Annotated[float, one(plain(0.01, 1000))] = 1.5
    min_scuffing_safety: Annotated[float | None, one(plain(0.01, 1000))] = None
    min_tip_thickness: Annotated[float, one(plain(0, 1.5))] = 0.3
    hunting_teeth: Annotated[bool, one(yes_or_no)] = False
    unshifted: Annotated[bool, one(yes_or_no)] = False
    allow_undercut: Annotated[bool, one(yes_or_no)] = False

    @model_validator(mode="after")
    def _said_once(self) -> Self:
        self.at_most_one("ratio", "output_speed")
        self.at_most_one("modules", "diametral_pitches")
        return self

    @property
    def ratio_band(self) -> float:
        """How far z2/z1 may lie from the ratio; a pair right on the edge is inside."""
        if isinstance(self.ratio_tolerance, str):
            return float(self.ratio_tolerance[:-1]) / 100 * (self.ratio or 0) + 1e-12
        return self.ratio_tolerance + 1e-12

    @property
    def speeds_up(self) -> bool:
        """Whether the wheel drives the pinion."""
        return (self.ratio or 1) < 1

    @property
    def teeth_ratios(self) -> tuple[float, float, float]:
        """The wheel's teeth over the pinion's: the least, the wanted and the most."""
        ratio, band = self.ratio or math.nan, self.ratio_band
        if self.speeds_up:
            return 1 / (ratio + band), 1 / ratio, 1 / max(ratio - band, 1e-4)
        return ratio - band, ratio, ratio + band

    @property
    def has_module_floor(self) -> bool:
        """Whether the default keeps a series from teeth that are too fine for the gearbox."""
        return isinstance(self.modules, str) and not (self.module_range or self.diametral_pitches)

    @property
    def module_bounds(self) -> Two:
        """The module range. Without a centre distance, each distance has its own floor too."""
        if self.has_module_floor and self.center_distance:
            return self.center_distance[0] / MOST_MODULES, SERIES["all"][-1]
        return self.module_range or (0, math.inf)

    @property
    def module_choices(self) -> tuple[float, ...]:
        """The modules that a search may use, in rising order."""
        modules = SERIES[self.modules] if isinstance(self.modules, str) else self.modules
        if self.diametral_pitches:
            modules = tuple(25.4 / pitch for pitch in reversed(self.diametral_pitches))
        low, high = self.module_bounds
        return tuple(float(module) for module in modules if low <= module <= high)
