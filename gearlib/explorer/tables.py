"""The explorer's tables and messages, as HTML."""

from collections.abc import Iterable
from html import escape
from typing import Any

from gearlib.explorer.study import WEIGHTED
from gearlib.model.limits import margins
from gearlib.rating import Rating, describe, single
from gearlib.report.quantities import QUANTITIES
from gearlib.report.verdict import LABELS

STYLE = """<style>
.gearlib table { border-collapse: collapse; line-height: 1.5; font-size: 12px; width: 100%; }
.gearlib th, .gearlib td { padding: 0 .5em; text-align: right; }
.gearlib th { border-bottom: 1px solid; }
.gearlib tr.chosen { background: rgba(200, 80, 10, .2); }
.gearlib p { line-height: 1.4; margin: .3em 0; white-space: pre-line; }
.gearlib p.error { border-left: 4px solid #c62828; background: #c628281a; padding: .5em; }
</style>"""
# The ranking's columns, and the quantities that say how to print them.
_COLUMNS = {
    "module": "module",
    "x1": "pinion.shift",
    "x2": "wheel.shift",
    "face_width": "face_width",
}
_COLUMNS |= {name: name for name in WEIGHTED}


def paragraph(text: str, kind: str = "note") -> str:
    """Any text, safely."""
    return f'<p class="{kind}">{escape(text)}</p>'


def _row(cells: Iterable[str], tag: str = "td", chosen: bool = False) -> str:
    inner = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f'<tr class="chosen">{inner}</tr>' if chosen else f"<tr>{inner}</tr>"


def ranking(designs: Any, chosen: int) -> str:
    """The ranked designs, with the chosen one marked."""
    names = ("Mass (kg)", *list(WEIGHTED.values())[1:])
    rows = [_row(["", "Teeth", "m (mm)", "x₁", "x₂", "b (mm)", *names], "th")]
    for index, d in enumerate(designs.itertuples()):
        values = [QUANTITIES[name].show(getattr(d, column)) for column, name in _COLUMNS.items()]
        rows.append(_row([str(index + 1), f"{d.z1}/{d.z2}", *values], chosen=index == chosen))
    return f"<table>{''.join(rows)}</table>"


def summary(rating: Rating) -> str:
    """The chosen design, its margin to each limit, and its warnings."""
    shown = {}
    for key, margin in margins(single(rating)).items():
        relative = "safety" in key or "ratio" in key
        shown[LABELS[key]] = f"{margin[0]:+.1%}" if relative else f"{margin[0]:+.2f} × m"
    table = _row(["Limit", *shown], "th") + _row(["Margin", *shown.values()])
    title = paragraph(f"{rating.case.name or 'Chosen'}: {describe(rating)}", "design")
    warnings = "".join(paragraph(f"Warning: {warning}") for warning in rating.warnings)
    return f"{title}<table>{table}</table>{warnings}"
