"""Warnings about one pair, in plain words."""

import math
from collections.abc import Iterator

import numpy as np

from gearlib.case.schema import Case
from gearlib.model.arrays import GEARS
from gearlib.model.dynamics import resonance_start
from gearlib.model.evaluation import Evaluation
from gearlib.model.scuffing import COARSEST_RELIEVED
from gearlib.model.treatments import RULES
from gearlib.report.quantities import read

HIGH_SLIDING = 3.0
SAFE_FROM_SCUFFING = 2.0


def warnings(pair: Evaluation) -> list[str]:
    """Everything about the first pair that an engineer should look at."""
    found = [sentence for gear in (0, 1) for sentence in _of_gear(pair, gear)]
    found += [
        *_of_mesh(pair),
        *_of_alignment(pair),
        *_of_scuffing(pair),
        *_against_case(pair),
        *_out_of_range(pair),
    ]
    return list(dict.fromkeys(found))


def _of_gear(pair: Evaluation, index: int) -> Iterator[str]:
    mesh, gear, at = pair.mesh, GEARS[index], (index, 0)
    tool_roll = mesh.form.tool_roll[at]
    if tool_roll < 0:
        needed = mesh.shift[at] - tool_roll * float(np.max(mesh.helix.sin_alpha_t))
        yield (
            f"The {gear} is undercut: the tool cuts into its root and weakens it. A shift of at "
            f"least {math.ceil(needed * 1000) / 1000:.3f}, or more teeth, avoids that."
        )
    if mesh.s_a[at] < max(pair.case.requirement.min_tip_thickness, 0.2):
        yield (
            f"The {gear} has a thin tip, {mesh.tip_thickness[at]:.2f} mm or {mesh.s_a[at]:.2f} "
            "modules, which may chip or harden right through. Lower its shift or tip diameter."
        )
    if mesh.reached_roll[at] < max(tool_roll, 0):
        yield (
            f"There is interference at the {gear}'s root: the mating tip reaches below the true "
            f"involute. Raise the {gear}'s shift, or shorten the mating tip."
        )
    if mesh.clearance[at] < 0.1 - 1e-9:
        yield f"The {gear}'s tips clear the mating roots by only {mesh.tip_clearance[at]:.3f} mm."
    if pair.blanks.bored and pair.blanks.rim[at] < 1.2:
        yield (
            f"The {gear}'s rim is thin, {pair.blanks.rim[at]:.2f} tooth depths, which raises its "
            "root stress. A keyway or a press fit would weaken it further."
        )
    sliding = abs(mesh.specific_sliding[at])
    if sliding > HIGH_SLIDING:
        amount = f"{sliding:.1f}" if sliding < 100 else "over 100"
        yield (
            f"Specific sliding is high at the {gear}'s root ({amount}; up to {HIGH_SLIDING:g} is "
            f"usual), which promotes wear and scuffing. Raise the {gear}'s shift."
        )
    for sound, size in ("span_on_flank", "span"), ("pins_on_flank", "size over pins"):
        if not pair.raw("inspection", sound)[at]:
            yield f"The {gear}'s {size} cannot be measured on the involute; use another check."
    if not pair.raw("inspection", "span_on_face")[at]:
        yield (
            f"The {gear}'s face is too narrow to measure its span, which needs over "
            f"{pair.inspection.face_for_span[at]:.1f} mm. Use the size over balls."
        )


def _of_mesh(pair: Evaluation) -> Iterator[str]:
    nominal, usable = pair.mesh.contact_ratio[0], pair.mesh.usable_contact_ratio[0]
    if usable < nominal - 5e-4:
        yield (
            f"Only {usable:.3f} of the contact ratio {nominal:.3f} lies on true involute. The "
            "stresses are computed for that shorter path."
        )
    if usable + read(pair, "overlap_ratio")[0] < 1:
        yield (
            "The usable contact ratio is below 1, so the teeth knock at every pitch. The safety "
            "factors do not cover that; do not use this pair to carry power."
        )
    elif usable < max(pair.case.requirement.min_contact_ratio, 1.2):
        yield f"The contact ratio is low ({usable:.3f}), so the pair may run rough and loud."
    N = pair.load.resonance_ratio[0]
    if 0.9 * resonance_start(pair.load.unit_load[0]) < N < 1.5:
        yield (
            f"The pair runs near resonance, at {N:.2f} times its resonance speed. K_v is "
            "uncertain there; change the speed or the teeth."
        )
    elif N >= 1.5:
        yield f"The pair runs at {N:.2f} times its resonance speed, and passes it on every start."
    if (K_Hbeta := read(pair, "K_Hbeta")[0]) > 2.5:
        yield (
            f"K_Hβ is {K_Hbeta:.1f}: only part of the face carries load. A narrower face, a finer "
            "quality or better alignment would use the steel better."
        )
    if read(pair, "backlash")[0] == 0:
        yield "The pair has no backlash, so it may jam. Give it a thickness_allowance."


def _of_alignment(pair: Evaluation) -> Iterator[str]:
    shaft, made = pair.case.shaft, pair.case.manufacture
    if made.mesh_misalignment is None:
        if shaft and shaft.offset / shaft.bearing_span > 0.3:
            yield (
                "The pinion is far from mid-span, beyond the 0.3 spans for which the shaft's "
                "deflection is estimated well. Work out mesh_misalignment, and give it."
            )
        if pair.case.factors.K_prime is not None and not shaft:
            yield "K_prime is not used, as there is no [shaft]."
        return
    if made.mesh_misalignment < (floor := np.max(pair.load.least_misalignment)):
        yield (
            f"The mesh_misalignment of {made.mesh_misalignment:g} µm is below {floor:.2f} µm, the "
            "least that ISO 6336 allows for this load and quality. It is used as given."
        )
    if shaft or made.lead_correction != "none" or made.contact_pattern_checked:
        yield (
            "The mesh_misalignment is given, so [shaft], lead_correction and "
            "contact_pattern_checked do not change it."
        )


def _of_scuffing(pair: Evaluation) -> Iterator[str]:
    safety, made = read(pair, "scuffing_safety")[0], pair.case.manufacture
    if safety < SAFE_FROM_SCUFFING:
        yield (
            f"The risk of scuffing is {'high' if safety < 1 else 'real'}: its safety is "
            f"{math.floor(safety * 100) / 100:.2f}, and the risk is low from 2. A cooler oil, a "
            "higher scuffing_stage, tip relief or finer teeth would help."
        )
    if made.tip_relief and max(made.quality) > COARSEST_RELIEVED:
        yield f"The tip_relief gets no credit, as the quality is coarser than {COARSEST_RELIEVED}."


def _against_case(pair: Evaluation) -> Iterator[str]:
    gears, wanted = pair.case.gears, pair.case.requirement
    ratio, distance = pair.mesh.ratio[0], pair.mesh.center_distance[0]
    if wanted.ratio and abs(ratio - wanted.ratio) > wanted.ratio_band:
        yield f"The ratio {ratio:.4f} is outside the tolerance on the required {wanted.ratio:g}."
    elif wanted.ratio and abs(ratio / wanted.ratio - 1) > 0.1:
        yield (
            f"The ratio {ratio:.4f} is far from the required {wanted.ratio:g}. A ratio_tolerance "
            "without a per cent sign is absolute."
        )
    off = [abs(distance - candidate) for candidate in wanted.center_distance or [distance]]
    if min(off) > 0.005 * pair.mesh.module[0]:
        yield f"The centre distance {distance:.3f} mm is not the one in [requirement]."
    if wanted.hunting_teeth and math.gcd(*map(int, pair.mesh.teeth[:, 0])) > 1:
        yield "The numbers of teeth share a factor, though hunting teeth are required."
    for key in "tip_diameter", "bore":
        if gears and getattr(gears, key) and not pair.is_own:
            yield f"The case's {key} belongs to the pair in [gears], and is not used here."
    yield from _unlikely_inputs(pair.case)


def _unlikely_inputs(case: Case) -> Iterator[str]:
    """Values and assumptions that raise the safety factors, and may not be meant."""
    made = case.manufacture
    if made.mesh_misalignment is not None and made.mesh_misalignment < 1:
        yield f"A mesh_misalignment of {made.mesh_misalignment:g} µm is tiny. Is it in mm?"
    for key in "base_pitch_deviation", "profile_form_deviation":
        if (deviation := getattr(made, key)) is not None and deviation < 0.5:
            yield f"A {key} of {deviation:g} µm is tiny. Is it in mm?"
    if (smoothest := min(made.flank_roughness)) < 1:
        yield f"A flank_roughness of {smoothest:g} µm is a polished flank. It has to be Rz, not Ra."
    induction = any(steel.treatment == "induction_hardened" for steel in case.material.steels)
    if induction and not case.material.root_strength:
        yield (
            "The root strength of induction-hardened teeth assumes that the roots are hardened "
            "too. With soft roots, S_F is about 40 % lower. Give root_strength to settle it."
        )
    if case.duty.life < 100:
        yield f"The life is only {case.duty.life:g} h. A short life can raise the safety factors."


def _out_of_range(pair: Evaluation) -> Iterator[str]:
    case, mesh, load = pair.case, pair.mesh, pair.load
    m, (x1, x2), inf = mesh.module[0], mesh.shift[:, 0], math.inf
    most = 2.5 if read(pair, "overlap_ratio")[0] >= 1 else 2
    ranges = [
        ("The contact ratio", mesh.contact_ratio[0], 1, most, "", "the single-contact stresses"),
        ("The helix angle", mesh.helix_angle[0], 0, 30, "°", "Y_β"),
        ("The pressure angle", case.rack.pressure_angle, 15, 25, "°", "ISO 6336"),
        ("The sum of the shifts", x1 + x2, -0.5, 2, "", "the mesh stiffness"),
        ("The pinion's shift less the wheel's", x1 - x2, -1e-6, inf, "", "the mesh stiffness"),
        ("The module", m, 0.5, 70, " mm", "the ISO 1328 tolerances"),
        ("The face width", pair.blanks.face_width[0], 4, 1200, " mm", "the ISO 1328 tolerances"),
        ("The oil's temperature", case.lubricant.temperature, 20, 150, " °C", "scuffing"),
        ("The viscosity", case.lubricant.viscosity, 10, 500, " mm²/s", "Z_L"),
        (
            "The pitch line speed",
            pair.forces.pitch_line_speed[0],
            1,
            50,
            " m/s",
            "Z_v and the friction",
        ),
        ("The load per face width", load.unit_load[0], 50, inf, " N/mm", "the K factors"),
    ]
    for i, (gear, steel) in enumerate(zip(GEARS, case.material.steels, strict=True)):
        rules, kind = RULES[steel.treatment], steel.treatment.replace("_", " ") + " steel"
        made, material, its = case.manufacture, case.material, f"The {gear}'s"
        ranges += [
            (f"{its} notch parameter q_s", pair.root.q_s[i, 0], 1, 8, "", "Y_S"),
            (f"{its} root roughness", made.root_roughness[i], 0, 40, " µm", "Y_RrelT"),
            (f"{its} quality", made.quality[i], 1, 11, "", "the ISO 1328 tolerances"),
            (f"{its} number of teeth", mesh.teeth[i, 0], 5, 1000, "", "the ISO 1328 tolerances"),
            (f"{its} flank strength", steel.flank_strength, *rules.flank_strengths, " MPa", kind),
            (f"{its} root strength", steel.root_strength, *rules.root_strengths, " MPa", kind),
            (f"{its} Young's modulus", material.youngs_modulus[i], 19e4, 22e4, " MPa", "steel"),
            (
                f"{its} number of load cycles",
                pair.forces.load_cycles[i, 0],
                0,
                1e10,
                "",
                "the life curves",
            ),
        ]
    for what, value, low, high, unit, formula in ranges:
        if not low <= value <= high:
            side, bound = ("below", low) if value < low else ("above", high)
            yield (
                f"{what}, {value:.4g}{unit}, is {side} {round(bound, 3):zg}{unit}, outside the "
                f"range of {formula}. The result is less certain."
            )
