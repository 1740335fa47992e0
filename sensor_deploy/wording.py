"""Numbers in words, the same wherever a person reads them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

ROUNDING = 1e-6
"""A share of the floor that is too small to tell from the error of polygon overlays."""


def percent(share: float, digits: int = 1) -> str:
    """Return a share as a percentage that says 100 only when nothing is missing.

    >>> percent(0.8075, 2), percent(0.99999), percent(1.0)
    ('80.75%', '99.9%', '100.0%')
    """
    most = 100 if share > 1 - ROUNDING else 100 - 10**-digits
    return f"{min(max(100 * share, 0.0), most):.{digits}f}%"


def amount(value: float) -> str:
    """Return a cost or a count, with cents only where there are any.

    >>> amount(12500.0), amount(2.5)
    ('12,500', '2.50')
    """
    return f"{value:,.2f}".removesuffix(".00")


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, in the plural where that is due."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def time_left(seconds: float | None) -> str:
    """Return an estimate in words that claim no more than it knows; empty where there is none.

    >>> time_left(7.2), time_left(43), time_left(400)
    ('about 8 s left', 'about 45 s left', 'about 7 min left')
    """
    if seconds is None:
        return ""
    if seconds > 120:
        return f"about {seconds / 60:.0f} min left"
    step = 1 if seconds < 20 else 5
    return f"about {max(step * math.ceil(seconds / step), 1)} s left"


def numbered_repeats(names: Iterable[str]) -> list[str]:
    """Number the repeats, whatever their letter case.

    >>> numbered_repeats(["Lab", "lab", "Lab (2)"])
    ['Lab', 'lab (3)', 'Lab (2)']
    """
    wanted = list(names)
    taken = {name.casefold() for name in wanted}
    counts: Counter[str] = Counter()
    unique = []
    for name in wanted:
        key = name.casefold()
        counts[key] += 1
        if counts[key] > 1:
            while f"{key} ({counts[key]})" in taken:
                counts[key] += 1
            name = f"{name} ({counts[key]})"
        unique.append(name)
    return unique


def listed(names: Sequence[str], most: int = 8) -> str:
    """Return the first few names, in quotes.

    >>> listed(["a", "b", "c"], 2)
    "'a', 'b' and 1 more"
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more
