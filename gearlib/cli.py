"""The command line. Results go to standard output, messages to standard error."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from gearlib.case.reading import example_text, load_case
from gearlib.errors import GearError, InfeasibleError, quoted
from gearlib.exporting import chosen_pair, export
from gearlib.objectives import PAPER, quantity_name
from gearlib.output.formats import writer_for
from gearlib.rating import describe, pair_in, rate, single
from gearlib.report.text import rating_report
from gearlib.report.units import units_named
from gearlib.report.warnings import warnings
from gearlib.search.ranking import ranking
from gearlib.search.sizing import binding_limits, size

app = typer.Typer(
    help="Rate, size and draw external spur and helical gears. Exit status: 0 done, 1 no design "
    "meets the requirement, 2 bad input.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
)

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
InUnits = Annotated[
    str, typer.Option(metavar="mm|inch", help="inch: inches, hp, lbf and psi. JSON stays metric.")
]


@contextmanager
def _plain_errors() -> Iterator[None]:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console has no Greek letters
    try:
        yield
    except GearError as error:
        infeasible = isinstance(error, InfeasibleError)
        typer.echo(str(error) if infeasible else f"Error: {error}", err=True)
        raise typer.Exit(1 if infeasible else 2) from None


def _weights(entries: list[str]) -> dict[str, Any]:
    weights = {}
    for entry in entries:
        name, equals, weight = entry.partition("=")
        if not equals or name in weights:
            raise GearError(f"--weight: give NAME=NUMBER once for each name, not {quoted(entry)}")
        weights[name] = weight
    return weights


@app.command("example")
def _example() -> None:
    """Print a commented case file that both rate and size accept."""
    typer.echo(example_text(), nl=False)


@app.command("rate")
def _rate(case: CaseFile, as_json: AsJson = False, units: InUnits = "mm") -> None:
    """Rate the case's [gears] by ISO 6336."""
    with _plain_errors():
        shown_in, rating = units_named(units), rate(load_case(case))
        if as_json:
            typer.echo(json.dumps(rating.to_dict(), indent=1))
        else:
            typer.echo("\n".join(rating_report(single(rating), shown_in)))


@app.command("size")
def _size(
    case: CaseFile,
    objective: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A quantity of a rating, or F1 to F4.  [default: mass]"),
    ] = None,
    weight: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=NUMBER", help="Weigh several quantities; repeat for each."),
    ] = None,
    mass_scale: Annotated[float, typer.Option(help="The unit of mass in F2 to F4, in kg.")] = 1.0,
    top: Annotated[int, typer.Option(metavar="N", help="How many designs to show.")] = 10,
    as_json: AsJson = False,
    units: InUnits = "mm",
) -> None:
    """Find the best pairs for the case's [requirement]."""
    with _plain_errors():
        if weight and objective is not None:
            raise GearError("--weight: give --objective or --weight, not both")
        weights, name = _weights(weight or []), "mass" if objective is None else objective.strip()
        shown_in, loaded = units_named(units), load_case(case).replace(gears=None)
        designs = size(loaded, weights or name, top=top, mass_scale=mass_scale)
        ratings = [rate(pair_in(row), loaded) for _, row in designs.iterrows()]
        if as_json:
            found = [
                r.to_dict() | {"binding_limits": binding_limits(single(r))[0]} for r in ratings
            ]
            typer.echo(json.dumps({"designs": found}, indent=1))
        else:
            quantities = [quantity_name(n) for n in weights or [name] if n.upper() not in PAPER]
            typer.echo(
                "\n".join(ranking(ratings, quantities, ", ".join(weight or [name]), shown_in))
            )


@app.command("export")
def _export(
    case: CaseFile,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .dxf, .svg, .html or .toml file.")],
    gear: Annotated[
        str | None, typer.Option(metavar="pinion|wheel", help="Draw it alone, on the origin.")
    ] = None,
    units: InUnits = "mm",
) -> None:
    """Write the case's [gears], or else its lightest pair, to a file."""
    with _plain_errors():
        writer_for(out)
        loaded = load_case(case)
        if out.resolve() == case.resolve():
            raise GearError(f"cannot write {out}: that is the case file itself")
        rating = chosen_pair(loaded)
        export(rating, out, gear=gear, units=units)
        shown_in = units_named(units)
        lines = [f"Wrote {out}: {describe(rating, shown_in)}", rating.verdict]
        lines += [f"Warning: {warning}" for warning in warnings(single(rating), shown_in)]
        typer.echo("\n".join(lines), err=True)
