"""Checks on settings, with messages that name the setting."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from .errors import SettingsError


def check_number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: bool = False,
    whole: bool = False,
) -> None:
    """Refuse anything but a finite number from `low` (or `above` it) up to `high`."""
    if isinstance(value, Integral if whole else Real) and not isinstance(value, bool):
        number: float = value  # type: ignore[assignment]
        if abs(number) < 1e300 and low <= number <= high and not (above and number == low):
            return
    limits = []
    if low > -math.inf:
        limits.append(f"above {low:g}" if above else f"at least {low:g}")
    if high < math.inf:
        limits.append(f"at most {high:g}")
    wanted = f"a {'whole' if whole else 'finite'} number {' and '.join(limits)}".strip()
    raise SettingsError(f"{name} is {value!r}; set it to {wanted}.")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse anything but one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise SettingsError(f"{name} is {value!r}; choose one of: {', '.join(choices)}.")
