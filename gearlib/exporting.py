"""`export`: choosing a case's pair, and writing it."""

import os
from pathlib import Path

from gearlib.case.schema import Case
from gearlib.errors import GearError
from gearlib.files import write_whole
from gearlib.output.formats import writer_for
from gearlib.rating import Rating, pair_in, rate, require_case
from gearlib.search.sizing import size


def chosen_pair(case: Case) -> Rating:
    """The rating of a case's [gears], or else of its lightest design."""
    if require_case(case).gears is None and "requirement" not in case.model_fields_set:
        raise GearError("gears: the case has neither [gears] nor [requirement], so no pair")
    return rate(case) if case.gears else rate(pair_in(size(case, top=1).iloc[0]), case)


def export(source: Rating | Case, path: str | os.PathLike[str]) -> Path:
    """Write one pair as .dxf, .svg, .html (a data sheet) or .toml (a case file).

    The source is the rating of one pair, or a case: its [gears], or else its lightest design.
    On any error the file at `path` stays as it was.
    """
    write = writer_for(path)
    return write_whole(path, write(source if isinstance(source, Rating) else chosen_pair(source)))
