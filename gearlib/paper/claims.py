"""How a claim of the paper is judged. The notebooks hold the claims and their checks."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd


class Claim(NamedTuple):
    """One row of a table of claims."""

    claim: str
    test: str
    ours: str
    verdict: str


def verdict(checks: Iterable[bool] | Mapping[Any, Iterable[bool]]) -> str:
    """The verdict of some checks, usually one for each case; or of those under each reading.

    >>> verdict([True, True]), verdict([True, False]), verdict([False])
    ('holds', 'holds partly', 'does not hold')
    >>> verdict({"as printed": [False, False], "scaled": [True, True]})
    'depends on the reading'
    """
    if isinstance(checks, Mapping):
        verdicts = set(map(verdict, checks.values()))
        return verdicts.pop() if len(verdicts) == 1 else "depends on the reading"
    passed = list(checks)
    if not passed:
        return "not confirmed"
    return "holds" if all(passed) else "holds partly" if any(passed) else "does not hold"


def by_reading(passed: pd.Series, reading: str) -> dict[Any, pd.Series]:
    """Checks, split by one level of their index."""
    return dict(list(passed.groupby(level=reading)))


def in_words(items: Iterable[str], last: str = "and") -> str:
    """A list as part of a sentence.

    >>> in_words(["M1", "M2", "M3"]), in_words([])
    ('M1, M2 and M3', 'none')
    """
    *others, final = list(items) or ["none"]
    return f"{', '.join(others)} {last} {final}" if others else final


def in_each_case(values: pd.Series, style: str) -> str:
    """A figure for each case, as part of a sentence.

    >>> in_each_case(pd.Series({"C1": 0.81, "C2": 9.3}), "{:.1f} %")
    '0.8 % in C1 and 9.3 % in C2'
    """
    return in_words(f"{style.format(value)} in {case}" for case, value in values.items())


def in_prose(claims: pd.DataFrame) -> str:
    """A table of claims as Markdown paragraphs."""
    return "\n\n".join(f"**{c.claim}: {c.verdict}.** {c.ours}" for c in claims.itertuples())
