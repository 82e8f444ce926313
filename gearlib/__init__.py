"""Rate, size and draw external spur and helical gears.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from gearlib.case.reading import load_case
from gearlib.case.schema import Case
from gearlib.errors import GearError, InfeasibleError
from gearlib.explorer import explore
from gearlib.exporting import export
from gearlib.pair import GearPair
from gearlib.rating import Rating, rate
from gearlib.search.problem import Problem
from gearlib.search.sizing import pareto, size
from gearlib.search.swarm import Swarm
from gearlib.version import __version__ as __version__

__all__ = [
    "Case",
    "GearError",
    "GearPair",
    "InfeasibleError",
    "Problem",
    "Rating",
    "Swarm",
    "explore",
    "export",
    "load_case",
    "pareto",
    "rate",
    "size",
]
