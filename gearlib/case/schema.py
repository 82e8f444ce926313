"""A whole case, checked."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

import tomli_w
from pydantic import Field, ValidationError, model_validator

from gearlib.case.advice import about_unknown
from gearlib.case.fields import KeyProblem, Table, UnknownKey, listed, one, spelling, text, whole
from gearlib.case.requirement import GREATEST_RATIO, LEAST_RATIO, Requirement
from gearlib.case.tables import (
    Duty,
    Factors,
    Gears,
    Lubricant,
    Manufacture,
    Material,
    Rack,
    Shaft,
)
from gearlib.errors import GearError, quoted

FORMAT_VERSION = 1

TABLES: dict[str, type[Table]] = {
    table.__name__.lower(): table
    for table in (Duty, Requirement, Gears, Shaft, Rack, Material, Manufacture, Lubricant, Factors)
}
# Keys that people also look for in another table: (there, key) and the table that holds it.
_ALSO_UNDER = {("gears", "backlash"): "manufacture", ("duty", "output_speed"): "requirement"}


def _rehomed(entries: Mapping[str, Any]) -> dict[str, Any]:
    """The entries, with the keys of _ALSO_UNDER moved to their own tables."""
    moved = {name: dict(v) if isinstance(v, Mapping) else v for name, v in entries.items()}
    names = {spelling(name): name for name in moved}
    for (there, key), home in _ALSO_UNDER.items():
        source = moved.get(names.get(there, there))
        if not isinstance(source, dict):
            continue
        for written in [written for written in source if spelling(written) == key]:
            name = names.get(home, home)
            target = moved[name] = {} if moved.get(name) is None else moved[name]
            if not isinstance(target, dict):
                break
            if key in map(spelling, target):
                raise GearError(f"{home}.{key}: is given twice, here and under [{there}]")
            target[key] = source.pop(written)
    return moved


def _version(value: Any) -> int:
    if whole(1, 10**6)(value) > FORMAT_VERSION:
        raise ValueError(f"this gearlib reads version {FORMAT_VERSION}; the file needs a newer one")
    return FORMAT_VERSION


def _standard(value: Any) -> str:
    edition = re.fullmatch(r"(iso\W*6336\W*)?(2006|2019)", str(value).strip().lower())
    if not edition:
        raise ValueError(f'must be "ISO 6336:2019" or "ISO 6336:2006", not {quoted(value)}')
    return f"ISO 6336:{edition[2]}"


class Case(Table):
    """A checked case file. It cannot be changed; `replace` gives a changed copy."""

    format_version: Annotated[int, one(_version)] = FORMAT_VERSION
    name: Annotated[str, one(text)] = ""
    standard: Annotated[str, one(_standard)] = "ISO 6336:2019"
    duty: Duty | None = None
    requirement: Requirement = Field(default_factory=Requirement)
    gears: Gears | None = None
    shaft: Shaft | None = None
    rack: Rack = Field(default_factory=Rack)
    material: Material = Field(default_factory=Material)
    manufacture: Manufacture = Field(default_factory=Manufacture)
    lubricant: Lubricant = Field(default_factory=Lubricant)
    factors: Factors = Field(default_factory=Factors)

    @property
    def edition(self) -> int:
        """The year of the standard's edition."""
        return int(self.standard[-4:])

    @property
    def target(self) -> Requirement:
        """The requirement, with the ratio that its output speed asks for."""
        wanted = self.requirement
        if not (wanted.output_speed and self.duty):
            return wanted
        return wanted.model_copy(update={"ratio": self.duty.speed / wanted.output_speed})

    @model_validator(mode="after")
    def _within_one_stage(self) -> Self:
        if (ratio := self.target.ratio) and not LEAST_RATIO <= ratio <= GREATEST_RATIO:
            raise KeyProblem(
                "requirement.output_speed",
                f"asks for a ratio of {ratio:.4g}, but one stage is from {LEAST_RATIO:g} to "
                f"{GREATEST_RATIO:g}; size each of several stages by itself",
            )
        return self

    def replace(self, **changes: Any) -> "Case":
        """A copy with some keys changed, checked like a file. None removes a key or a table.

        >>> case = check({"duty": {"power": 10, "speed": 960}})
        >>> case.replace(duty={"power": None, "torque": "130 Nm"}).duty.torque
        130.0
        """
        entries = self._entries()
        for name, change in _rehomed(changes).items():
            if name in TABLES and isinstance(change, Mapping):
                own = {TABLES[name].own_key(key): value for key, value in change.items()}
                change = entries.get(name, {}) | own
            entries[name] = change
        return check(entries)

    def to_toml(self) -> str:
        """The text of a case file that holds the keys which were given."""
        lines = []
        entries: dict[str, Any] = {"format_version": FORMAT_VERSION} | self._entries()
        for name, entry in entries.items():
            if name in TABLES:
                lines += ["", f"[{name}]", *(_line(*item) for item in entry.items())]
            else:
                lines.append(_line(name, entry))
        return "\n".join(lines) + "\n"

    def _entries(self) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True)


def _line(key: str, value: Any) -> str:
    """One line of TOML; a list stays on it, as people write one."""
    items = [tomli_w.dumps({"v": item}).removeprefix("v = ").strip() for item in listed(value)]
    single = (len(items) == 1 and key not in ("modules", "diametral_pitches")) or not isinstance(
        value, tuple
    )
    return f"{key} = {items[0]}" if single else f"{key} = [{', '.join(items)}]"


def check(entries: Mapping[str, Any]) -> Case:
    """Turn the entries of a case file into a case, or raise GearError naming each bad key."""
    try:
        return Case.model_validate(_rehomed(entries))
    except ValidationError as failure:
        problems = []
        for error in failure.errors()[:5]:
            place = [str(part) for part in error["loc"]]
            cause = error.get("ctx", {}).get("error", error["msg"])
            if isinstance(cause, KeyProblem):
                place.append(cause.key)
            if isinstance(cause, UnknownKey):
                keys = {name: table.model_fields for name, table in (TABLES | {"": Case}).items()}
                cause = about_unknown(str(cause), ".".join(place[:-1]), keys)
            if error["type"] == "missing":
                cause = "is missing"
            problems.append(f"{'.'.join(place)}: {cause}")
        raise GearError("\n".join(problems)) from None
