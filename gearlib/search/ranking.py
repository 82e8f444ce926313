"""The ranking of designs for a terminal, as lines of plain text."""

from collections.abc import Iterator, Sequence

from gearlib.case.fields import listed
from gearlib.case.requirement import Requirement
from gearlib.rating import Rating, single
from gearlib.report.console import spelled_for
from gearlib.report.notes import NOT_CHECKED
from gearlib.report.quantities import QUANTITIES, read
from gearlib.report.units import Units
from gearlib.report.verdict import assumed_steel
from gearlib.report.warnings import warnings
from gearlib.results import HEADLINE
from gearlib.search.sizing import binding_limits

_DESIGN = ("pinion.teeth", "wheel.teeth", "module", "pinion.shift", "wheel.shift", "face_width")
_HEADINGS = "z1|z2|{pitch}|x1|x2|b {mm}|mass {kg}|S_H|S_F|ε_α|H_VL|Δg|ratio|a {mm}|S_intS"


def _searched(wanted: Requirement) -> Iterator[str]:
    """The keys that bound a search, with the defaults marked."""
    keys = ["ratio_tolerance", "modules", *(k for k in Requirement.model_fields if "range" in k)]
    for key in keys:
        value = wanted.module_bounds if key == "module_range" else getattr(wanted, key)
        shown = ", ".join(v if isinstance(v, str) else f"{v:g}" for v in listed(value))
        yield f"{key} {shown}" + " (default)" * (key not in wanted.model_fields_set)


def ranking(
    ratings: Sequence[Rating], ranked_by: Sequence[str], objective: str, units: Units, encoding: str
) -> Iterator[str]:
    """The designs, with the digits at which each of them passes."""
    case = ratings[0].case
    shown = (*_DESIGN, *HEADLINE, "scuffing_safety")
    extra = [name for name in ranked_by if name not in shown]
    pitch = "P 1/in" if units.inch else "m mm"
    headings = _HEADINGS.format(pitch=pitch, mm=units.name("mm"), kg=units.name("kg"))
    table = [["", *spelled_for(encoding, headings).split("|"), *extra, "binding limits"]]
    for rank, pair in enumerate(map(single, ratings), start=1):
        cells = [QUANTITIES[n].show(read(pair, n)[0], units) for n in (*shown, *extra)]
        if units.inch:
            cells[2] = f"{25.4 / pair.mesh.module[0]:.7g}"
        table.append([str(rank), *cells, ", ".join(binding_limits(pair)[0]) or "none"])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]

    yield f"{case.name or 'Spur pair'}: the best designs by {objective}; {case.standard}\n"
    yield from ("  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in table)
    limits = case.requirement
    yield (
        f"\nAll have S_H ≥ {limits.min_flank_safety:g}, S_F ≥ {limits.min_root_safety:g} and "
        f"ε_α ≥ {limits.min_contact_ratio:g}, without undercut, thin tips or root interference."
    )
    if steel := assumed_steel(case):
        yield steel
    yield from (
        f"Warning on design 1: {warning}" for warning in warnings(single(ratings[0]), units)
    )
    if others := [str(rank) for rank, rating in enumerate(ratings[1:], 2) if rating.warnings]:
        yield f"Other designs with warnings: {', '.join(others)}. Rate them, or use --json."
    yield f"Searched: {'; '.join(_searched(limits))}."
    defaults = [key for key in ratings[0].to_dict()["defaults"] if not key.startswith("gears.")]
    if defaults:
        yield f"Defaults were also used for {', '.join(defaults)}."
    yield NOT_CHECKED
