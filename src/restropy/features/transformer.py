"""The measures as a scikit-learn transformer."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin

from restropy.arrays import Array
from restropy.errors import InputError, all_problems
from restropy.features.measuring import couples, measure_epochs
from restropy.features.passes import passes_for
from restropy.measures.batches import as_samples, defined_mean, positive_number
from restropy.measures.catalogue import measure_named
from restropy.preprocess.filters import band_pass
from restropy.settings.base import validated
from restropy.settings.signal import Parameters


class Measures(TransformerMixin, BaseEstimator):
    """Turn (samples, channels, time) into (samples, measures × channels), with NaN where a value is undefined.

    Each sample is measured as one epoch, as it is: filter it beforehand. Nothing is learnt from the data.

    Parameters
    ----------
    measures : list of str
        Any that a protocol can name, such as "sampen", "mf" or "lzc_alpha".
    sampling_rate : float
        In Hz.
    band : (float, float), optional
        The range of the spectral measures in Hz. By default all frequencies up to Nyquist.
    parameters : dict, optional
        As in a protocol: ``{"sampen": {"m": 2}}``.

    Examples
    --------
    >>> Measures(["sampen", "mf"], sampling_rate=169.55).fit_transform(np.random.rand(5, 19, 848)).shape
    (5, 38)
    """

    def __init__(
        self, measures: list[str], sampling_rate: float, band: tuple[float, float] | None = None, parameters: Any = None
    ) -> None:
        self.measures, self.sampling_rate, self.band, self.parameters = measures, sampling_rate, band, parameters

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Note the number of channels."""
        self.n_channels_ = _epochs(X).shape[1]
        return self

    def transform(self, X: ArrayLike) -> Array:
        """All channels of the first measure, then those of the next."""
        epochs, rate = _epochs(X), positive_number("sampling_rate", self.sampling_rate)
        if epochs.shape[1] != getattr(self, "n_channels_", epochs.shape[1]):
            raise InputError(
                f"X has {epochs.shape[1]} channels, and had {self.n_channels_} in fit. Give the same ones."
            )
        problems: list[str] = []
        if (parameters := validated(Parameters, self.parameters, "parameters", "Measures", problems)) is None:
            raise all_problems(problems)
        rows, band = np.array(epochs.reshape(-1, epochs.shape[2]), order="C"), self.band or (0, rate / 2)
        results: dict[str, Array] = {}
        for each in passes_for(list(self.measures), parameters, band, "epoch"):
            x = band_pass(rows, rate, each.within) if each.within and not each.spectrum else rows
            if couples(each):
                for name in each.measures:
                    matrices = measure_named(name).of_pairs(x.reshape(epochs.shape))  # type: ignore[misc]
                    results[name] = defined_mean(np.moveaxis(matrices, 2, 0))
            else:
                results |= measure_epochs(x, np.ones((len(x), 1), bool), rate, band, each)
        return np.hstack([results[name].reshape(epochs.shape[:2]) for name in self.measures])

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Such as `mf O1`, given the channels' names, or else `mf 0`."""
        channels = range(self.n_channels_) if input_features is None else input_features
        return np.array([f"{name} {channel}" for name in self.measures for channel in channels], object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit, tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, False, True
        return tags


def _epochs(x: ArrayLike) -> Array:
    if (epochs := as_samples(x, 2)).ndim != 3:
        raise InputError(f"X has the shape {epochs.shape}. Give (samples, channels, time).")
    return epochs
