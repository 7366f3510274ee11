"""What the package raises and warns, and the argument checks that raise it."""

import math


class InputError(ValueError):
    """A file, option or argument that cannot be used. The message says why."""


class FitError(InputError):
    """A family of distributions has no estimate on these data."""


class BookError(Exception):
    """The book cannot be built. The message names the place."""


class AccuracyWarning(UserWarning):
    """A number was returned, but it may be less accurate than promised."""


def check_range(
    name: str,
    value: float,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
) -> float:
    """Return `value` as a finite float, or raise an error that names the argument."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if above < number < below and at_least <= number <= at_most:
        return number
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    wanted = [f"{word} {b:.10g}" for word, b in bounds.items() if math.isfinite(b)]
    if not math.isfinite(number):
        wanted.insert(0, "finite")
    raise InputError(f"{name} must be {' and '.join(wanted)}, not {number:.10g}")


def check_probability(name: str, value: float) -> float:
    """Return `value` if it lies strictly between 0 and 1."""
    return check_range(name, value, above=0, below=1)


def check_whole(
    name: str, value: float, *, at_least: float = 0, at_most: float = math.inf
) -> int:
    """Return `value` as an int if it is a whole number within the bounds."""
    if not check_range(name, value, at_least=at_least, at_most=at_most).is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    return int(value)
