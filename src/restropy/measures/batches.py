"""What every measure of epochs shares: checks of the input, and the form of the result."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.arrays import Array
from restropy.errors import InputError


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def positive_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a number above 0, not {value!r}.")
    return float(value)


def as_samples(x: ArrayLike, fewest: int) -> Array:
    """`x` as float64, with masked samples as NaN. It may be the caller's own array, so never write to it."""
    try:
        if np.iscomplexobj(x):
            raise TypeError("it holds complex numbers")
        masked = isinstance(x, np.ma.MaskedArray)
        samples = np.ma.filled(np.ma.asarray(x, np.float64), np.nan) if masked else np.asarray(x, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"x must be a rectangular array of real numbers, with time last: {error}.") from None
    length = samples.shape[-1] if samples.ndim else 1
    if samples.ndim == 0 or length < fewest:
        raise InputError(
            f"x has {length} sample(s) along its last axis, and these settings need at least {fewest}. "
            "Pass longer epochs, with time as the last axis."
        )
    return samples


def as_result(values: Array) -> Any:
    """A float for one epoch, an array for several."""
    return float(values) if np.ndim(values) == 0 else values


def defined_mean(values: Array) -> Any:
    """Over the first axis, without NaNs and without a warning where there is nothing else."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0)
