"""Why nothing meets a requirement, and what would help. Every remedy named here has been tried."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gearlib.case.schema import Case
from gearlib.errors import GearError, InfeasibleError
from gearlib.model.evaluation import Evaluation
from gearlib.model.limits import margins
from gearlib.report.faults import why_not
from gearlib.report.verdict import in_words, shortfalls
from gearlib.search.combinations import combinations
from gearlib.search.exhaustive import Space

_MOST_TRIED = 3000  # a remedy with more combinations than this is too slow to try


def explain(space: Space) -> InfeasibleError:
    """The error for a space without a feasible design."""
    case = space.case
    cause = _missed_limit(space) if len(space.admissible.z1) else _no_combination(case)
    remedies = [r for options in _options(case) if (r := _first_that_works(case, options))]
    advice = "What would help, each by itself: " + "; ".join(remedies) + "."
    if not remedies:
        advice = (
            "No single change that was tried is enough. Combine a larger centre distance, a wider "
            "face, more modules and wider shift ranges, or relax the limit."
        )
    return InfeasibleError(f"No design meets the requirement. {cause}\n{advice}")


def _missed_limit(space: Space) -> str:
    pair = Evaluation(space.case, space.nearest_miss())
    # Without any sound tooth shape, strength is not yet the obstacle.
    margin = {k: m[0] for k, m in margins(pair).items() if len(space.sound.z1) or "safety" not in k}
    worst = min(margin, key=lambda key: margin[key])
    limit = f"requirement.{worst}" if worst.startswith("min_") else f"freedom from {worst}"
    faults = "; ".join(shortfalls(pair, margins(pair))) if pair.exists[0] else why_not(pair)
    return (
        f"The limit that cannot be met is {limit}.\n"
        f"Nearest miss: {in_words(pair.design)}; {faults or 'it fails once rounded'}."
    )


def _no_combination(case: Case) -> str:
    wanted = case.requirement
    ratio = wanted.ratio or math.nan
    trials: list[tuple[str, dict[str, Any]]] = [("hunting_teeth", {"hunting_teeth": False})]
    trials += [("ratio_tolerance", {"ratio_tolerance": f"{share} %"}) for share in (5, 20, 100)]
    for key, change in trials:
        try:
            found = combinations(case.replace(requirement=change))
        except GearError:
            continue
        if len(found.z1):
            z1, z2, module, *_ = found.where(np.abs(found.z2 / found.z1 - ratio).argmin())
            return (
                f"The limit that cannot be met is requirement.{key}.\n"
                f"Nearest miss: z {z1:.0f}/{z2:.0f}, module {module:g} mm, ratio {z2 / z1:.4f}."
            )
    return (
        "The limit that cannot be met is requirement.center_distance: no teeth of these modules "
        "reach it within the shift ranges."
    )


def _options(case: Case) -> Iterator[list[tuple[str, dict[str, Any]]]]:
    """For each kind of remedy, its steps from mild to drastic."""
    wanted = case.requirement
    largest = max(wanted.center_distance or ())
    factors = (1.1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 10)
    distances = (float(f"{largest * factor:.3g}") for factor in factors)
    yield [(f"a larger centre distance, {a:g} mm", {"center_distance": a}) for a in distances]
    narrow, wide = wanted.face_width_range
    widths = ([narrow, math.ceil(wide * factor)] for factor in (1.25, 1.5, 2, 3))
    yield [(f"a wider face, face_width_range = {b}", {"face_width_range": b}) for b in widths]
    finest = float(f"{wanted.module_choices[0] / 2:.2g}")
    yield [
        ('both module series, modules = "all"', {"modules": "all"}),
        (f"finer modules, module_range = [{finest:g}, 70]", {"module_range": [finest, 70]}),
    ]
    shares = (p for p in (1, 3, 5, 10) if p / 100 * (wanted.ratio or 0) > wanted.ratio_band)
    yield [(f'ratio_tolerance = "{p} %"', {"ratio_tolerance": f"{p} %"}) for p in shares]
    if wanted.hunting_teeth:
        yield [("hunting_teeth = false", {"hunting_teeth": False})]
    if wanted.min_contact_ratio > 1.2:
        yield [("min_contact_ratio = 1.2", {"min_contact_ratio": 1.2})]


def _first_that_works(case: Case, options: list[tuple[str, dict[str, Any]]]) -> str | None:
    for words, change in options:
        try:
            changed = case.replace(requirement=change)
            if len(combinations(changed).z1) <= _MOST_TRIED and Space(changed).seems_feasible():
                return words
        except GearError:
            continue
    return None
