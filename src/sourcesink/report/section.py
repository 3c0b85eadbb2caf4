"""What a report is made of."""

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.figure import Figure

from sourcesink.result import Result


class Section(NamedTuple):
    """A heading with its explanation, table and figure. It appears if the result has the table."""

    table: str
    """The table's name in the result, which also names the figure."""
    heading: str
    text: str
    draw: Callable[[Result], Figure] | None = None
    folded: bool = False
    """Whether the table starts hidden, being long or said by the figure."""
    always: bool = False
    """Whether the figure is worth showing even if the table has no rows."""
