"""Small helpers for the sentences of messages and conclusions."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_LISTED = 8


def listing(items: Iterable[object], most: int = _MOST_LISTED, last: str = "and") -> str:
    """'a, b and c', cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most:,} more"
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def named(noun: str, names: Sequence[object], most: int = _MOST_LISTED) -> str:
    """'occasion 3', 'occasions 3 and 4'."""
    plural = "s" if len(names) > 1 else ""
    return f"{noun}{plural} {listing(names, most)}"


def counted(number: float, noun: str, plural: str | None = None) -> str:
    """'1 animal', '1,700 animals'."""
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest valid name, or else the valid names."""
    choices = {choice.casefold(): choice for choice in known}
    near = get_close_matches(name.casefold(), choices)
    near.sort(key=lambda choice: sorted(choice) != sorted(name.casefold()))  # swapped letters first
    if near:
        return f"Did you mean '{choices[near[0]]}'?"
    return f"The choices are {listing(choices.values(), 20)}." if choices else "There are none."


def chance(probability: float) -> str:
    """A probability as a percentage that never rounds to certainty."""
    if probability > 0.999:
        return "over 99.9%"
    if probability < 0.001:
        return "under 0.1%"
    return f"{probability:.0%}" if 0.05 <= probability <= 0.95 else f"{probability:.1%}"


def p_value(p: float) -> str:
    return "P < 0.001" if p < 0.001 else f"P = {p:.3f}"


def amount(number: float) -> str:
    """A quantity to the few digits that a sentence needs."""
    return f"{number:,.0f}" if 100 <= abs(number) < 1e7 else f"{number:.3g}"
