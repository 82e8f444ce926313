"""The errors that gearlib raises on purpose."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches


class GearError(ValueError):
    """Input that gearlib cannot work with. The message names the key and the cause."""


class InfeasibleError(GearError):
    """The input is sound, but no design meets the requirement."""


def quoted(value: object) -> str:
    """A user's value, cut short and with control characters spelled out, for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _alike(written: str, name: str) -> bool:
    """Whether a name is a slip away: each of its words mistyped, cut short or left out."""

    def same_word(one: str, other: str) -> bool:
        cut_short = len(one) > 3 and other.startswith(one)
        return cut_short or SequenceMatcher(None, one, other).ratio() >= 0.75

    words, its_words = re.split(r"[_. ]", written), re.split(r"[_.]", name)
    run_together = "".join(words) == "".join(its_words)
    return run_together or all(any(same_word(w, its) for its in its_words) for w in words)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Point to the known word nearest to a wrong one, or else list them all.

    >>> suggestion("modul", ["teeth", "module"])
    "did you mean 'module'?"
    >>> suggestion("pitch_diameter", ["tip_diameter", "bore"])
    'choose from tip_diameter, bore'
    """
    written, spellings = word.lower()[:60], {name.lower(): name for name in known}
    alike = [name for name in spellings if _alike(written, name)]
    if nearest := get_close_matches(written, alike, n=1, cutoff=0):
        return f"did you mean '{spellings[nearest[0]]}'?"
    return "choose from " + ", ".join(spellings.values())
