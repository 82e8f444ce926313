"""A notebook's parameters, and where it reads and writes."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from IPython.display import Image, Markdown

from gearlib.case.reading import load_case
from gearlib.case.schema import Case
from gearlib.errors import GearError, quoted
from gearlib.files import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CASES = ("C1", "C2")
LEAST_BUDGET = 500  # one generation of the largest swarm
_SYMBOLS = {
    "ratio_tolerance": "tolerance",
    "module": "m (mm)",
    "face_width": "b (mm)",
    "contact_ratio": "ε_α",
    "loss_factor": "H_VL",
    "sliding_difference": "Δg",
    "mass": "mass (kg)",
    "flank_safety": "S_H",
    "root_safety": "S_F",
}


class Setup:
    """Checked parameters. Results go to data/results and figures under the output folder."""

    def __init__(
        self,
        cases: str | Sequence[str],
        output_folder: str | Path,
        seeds: int = 2,
        budget: int = LEAST_BUDGET,
        data_folder: str | Path = "../data",
    ) -> None:
        names = cases.replace(",", " ").split() if isinstance(cases, str) else list(cases)
        if not names or not set(names) <= set(CASES):
            raise GearError(
                f"cases: must be one or both of {', '.join(CASES)}, not {quoted(cases)}"
            )
        for key, value, least in ("seeds", seeds, 2), ("budget", budget, LEAST_BUDGET):
            if not isinstance(value, int) or value < least:
                raise GearError(
                    f"{key}: must be a whole number from {least} up, not {quoted(value)}"
                )
        self.cases, self.seeds, self.budget = sorted(set(names)), range(seeds), budget
        self.output, self.data = Path(output_folder), Path(data_folder)

    def case(self, name: str, ratio_tolerance: float = 0.2) -> Case:
        """One of the paper's cases."""
        case = load_case(self.data / "cases" / f"{name}.toml")
        return case.replace(requirement={"ratio_tolerance": ratio_tolerance})

    def published(self, table: int | None = None) -> pd.DataFrame:
        """The designs that the paper prints for these cases, in one table or in all."""
        designs = pd.read_csv(self.data / "paper" / "published_designs.csv")
        chosen = designs.case.isin(self.cases) & (table is None or designs.table == table)
        return designs[chosen].reset_index(drop=True)

    def result(self, name: str) -> pd.DataFrame:
        """A table of an earlier notebook: from the output folder, or else the committed one."""
        path = self.output / "data" / "results" / f"{name}.csv"
        if not path.exists():
            print(f"{name}: not in the output folder, so this is the committed table.")
            path = self.data / "results" / path.name
        return pd.read_csv(path)

    def _write(self, folder: str, name: str, content: str | bytes) -> None:
        (self.output / folder).mkdir(parents=True, exist_ok=True)
        write_whole(self.output / folder / name, content)

    def save_table(self, name: str, table: pd.DataFrame) -> None:
        """Write a result table, to six decimals."""
        text = table.to_csv(
            index=False, lineterminator="\n", float_format=lambda v: f"{round(v, 6):z.12g}"
        )
        self._write("data/results", f"{name}.csv", text)

    def save_figure(self, name: str, figure: "Figure") -> Any:
        """Write a figure, and give it back for display."""
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=110, metadata={"Software": None})
        self._write("figures", f"{name}.png", png.getvalue())
        return Image(png.getvalue())


def steady(values: Any) -> Any:
    """Values for a figure, without the last bits, in which processors differ.

    Even one such bit can move a line or a label by a pixel. Take logarithms before this, as a
    logarithmic axis would bring the differences back.
    """
    return np.round(values, 6)


def say(*paragraphs: str) -> Any:
    """Prose whose numbers come from the run."""
    return Markdown("\n\n".join(paragraphs))


def show(table: pd.DataFrame, decimals: int = 3) -> Any:
    """A whole table for display, rounded so that it is the same on every processor."""

    def cell(value: Any) -> str:
        if not isinstance(value, float):
            return str(value).replace("|", "\\|")
        return "" if pd.isna(value) else f"{round(value, decimals):z.10g}"

    headings = [_SYMBOLS.get(name, str(name).replace("_", " ")) for name in table.columns]
    rows = [headings, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return Markdown("\n".join("| " + " | ".join(map(cell, row)) + " |" for row in rows))
