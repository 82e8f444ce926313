"""The inputs behind a rating, each marked as given or as a default."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from gearlib.case.fields import listed
from gearlib.case.schema import TABLES
from gearlib.case.steels import Steel
from gearlib.model.arrays import GEARS
from gearlib.model.evaluation import Evaluation
from gearlib.model.flank import UNMODIFIED
from gearlib.report.quantities import read
from gearlib.report.verdict import LABELS

_UNITS = {
    "kW": ["power"],
    "N·m": ["torque"],
    "rpm": ["speed"],
    "h": ["life"],
    "°": ["pressure_angle"],
    "× m": ["addendum", "dedendum", "root_radius", "min_tip_thickness"],
    "MPa": ["flank_strength", "root_strength", "yield_strength", "youngs_modulus"],
    "HB": ["hardness"],
    "kg/m³": ["density"],
    "µm": ["flank_roughness", "root_roughness", "mesh_misalignment"],
    "mm": ["thickness_allowance", "tip_diameter", "bearing_span", "offset", "diameter"],
    "mm²/s": ["viscosity"],
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys}


class Input(NamedTuple):
    """One key: a value for the pair or one for each gear, and where it comes from."""

    key: str
    values: list[str]
    unit: str
    origin: str  # empty if the case gives it


def inputs(pair: Evaluation) -> Iterator[Input]:
    """Every input that the rating of the first pair depends on, beyond the pair itself."""
    case, steels = pair.case, pair.case.material.steels

    own_temper = case.material.model_fields_set & {"flank_strength", "hardness"}
    estimated = ("hardness", "yield_strength") if own_temper else ()

    def both(name: str) -> list[float]:
        return [read(pair, f"{gear}.{name}")[0] for gear in GEARS]

    helical_2019 = case.edition == 2019 and not pair.mesh.helix.spur
    resolved: dict[str, Any] = {
        f"material.{key}": [getattr(steel, key) for steel in steels]
        for key in Steel.__dataclass_fields__
    } | {
        "factors.f_ZCa": case.factors.f_ZCa or (UNMODIFIED if helical_2019 else None),
        "rack.root_radius": case.rack.fillet,
        "manufacture.thickness_allowance": both("thickness_allowance"),
        "manufacture.mesh_misalignment": read(pair, "mesh_misalignment")[0],
    }
    yield Input(
        "standard", [case.standard], "", "" if "standard" in case.model_fields_set else "default"
    )
    for name, schema in TABLES.items():
        table = getattr(case, name)
        if name == "gears":
            if table and "shift" not in table.model_fields_set and not pair.mesh.shift.any():
                yield _input("gears.shift", both("shift"), "default")
            shortened = pair.tips is None or not pair.tips[0, 0] > 0
            yield _input("gears.tip_diameter", both("tip_diameter"), "default" if shortened else "")
            continue
        for key in schema.model_fields if table else ():
            path = f"{name}.{key}"
            values = listed(resolved.get(path, getattr(table, key)))
            if values == [None] * len(values) or (name == "requirement" and key not in LABELS):
                continue
            origin = "" if key in table.model_fields_set else "default"
            if (
                origin
                and name == "material"
                and path in resolved
                and table.name
                and key not in estimated
            ):
                origin = "from the steel"
            yield _input(path, values, origin)


def _input(key: str, values: list[Any], origin: str) -> Input:
    return Input(key, list(map(_shown, values)), _UNIT_OF.get(key.partition(".")[2], ""), origin)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else "–" if value is None else f"{value:z.6g}"
