"""The classifiers. Each fits training subjects × features under many labellings, and sees nothing else."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from restropy.classification.kernels import CLEARLY_MORE, best_thresholds, discriminants
from restropy.common.arrays import Array


@dataclass(frozen=True)
class Rules:
    """One linear rule per labelling: a patient is whoever has weights · values > offset."""

    weights: Array
    offsets: Array
    steps: Array = field(default_factory=lambda: np.empty((0, 4)))

    def scores(self, values: Array) -> Array:
        """Labellings × subjects. NaN where there is no rule, or the subject lacks a feature of it."""
        missing = np.isnan(values)
        scores = self.weights @ np.where(missing, 0, values).T - self.offsets[:, np.newaxis]
        return np.where((self.weights != 0) @ missing.T, np.nan, scores) if missing.any() else scores


class Model(Protocol):
    def fit(self, values: Array, labels: Array, features: Array | None = None, in_fold: bool = False) -> Rules:
        """`features` fixes, per labelling, which to use. Without it the model selects its own."""
        ...


def _unit_columns(values: Array) -> tuple[Array, Array, Array]:
    """Columns centred and scaled to length one, with 0 for what is missing or constant. Also the centres and scales."""
    present = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        centres = np.sum(values, axis=0, where=present) / present.sum(axis=0)
    centred = np.where(present, values - centres, 0)
    lengths = np.sqrt((centred * centred).sum(axis=0))
    lengths = np.where(lengths > 1e-12 * np.abs(centres), lengths, np.inf)
    return centred / lengths, centres, lengths


@dataclass(frozen=True)
class Discriminant:
    """LDA with pooled covariance and equal priors. Scores are log odds. No value may be missing."""

    limits: tuple[float, float, float] | None = None
    """F to enter, F to remove and the tolerance of stepwise selection. None takes every feature."""

    def fit(self, values: Array, labels: Array, features: Array | None = None, in_fold: bool = False) -> Rules:
        n, p = values.shape
        unit, centres, lengths = _unit_columns(values)
        patients = labels.sum(axis=1)
        balances = patients * (n - patients) / n
        gaps = labels.astype(float) @ unit / balances[:, np.newaxis]
        selecting = self.limits is not None and features is None
        limits = np.array(self.limits if selecting else (-1, -1, 1e-9), float)
        allowed = np.ones(gaps.shape, bool) if features is None else np.ascontiguousarray(features)
        steps = np.zeros((2 * p + 1, 4))
        weights = discriminants(unit.T @ unit, gaps, balances, n, allowed, limits, in_fold, steps)
        midpoints = (weights * gaps).sum(axis=1) * (0.5 - patients / n)
        weights /= lengths
        offsets = np.where(weights.any(axis=1), weights @ centres + midpoints, np.nan)
        return Rules(weights, offsets, steps[steps[:, 1] != 0])


@dataclass(frozen=True)
class Threshold:
    """The most accurate cut on one feature: among several, the one with the smallest p in Student's t test."""

    test_logs: bool = False

    def fit(self, values: Array, labels: Array, features: Array | None = None, in_fold: bool = False) -> Rules:
        weights, offsets = np.zeros((len(labels), values.shape[1])), np.full(len(labels), np.nan)
        if values.shape[1] == 1:
            chosen = np.zeros(len(labels), int)
        else:
            chosen = self._smallest_p(values, labels) if features is None else features.argmax(axis=1)
        for column in np.unique(chosen):
            rows, x = np.flatnonzero(chosen == column), np.ascontiguousarray(values[:, column])
            order = np.argsort(x)[: np.count_nonzero(~np.isnan(x))]
            directions, thresholds = best_thresholds(x, order, np.ascontiguousarray(labels[rows]))
            weights[rows, column], offsets[rows] = directions, directions * thresholds
        return Rules(weights, offsets)

    def _smallest_p(self, values: Array, labels: Array) -> Array:
        from scipy.special import stdtr

        if self.test_logs:
            values = np.log(np.where((values <= 0).any(axis=0), np.nan, values))
        present, as_numbers = ~np.isnan(values), labels.astype(float)
        n = present.sum(axis=0)
        patients = as_numbers.sum(axis=1, keepdims=True) if present.all() else as_numbers @ present
        with np.errstate(all="ignore"):
            explained = (as_numbers @ _unit_columns(values)[0]) ** 2 * n / (patients * (n - patients))
        explained = np.where(np.minimum(patients, n - patients) > 1, explained.clip(max=1 - 1e-15), -1)
        # Among features with equally many subjects, the smallest p belongs to the most variance explained.
        finalists, p = [], []
        for size in np.unique(n)[::-1]:
            columns = np.flatnonzero(n == size)
            shares = explained[:, columns]
            best = shares.max(axis=1)
            finalists.append(columns[(shares * CLEARLY_MORE >= best[:, np.newaxis]).argmax(axis=1)])
            with np.errstate(all="ignore"):
                p.append(np.where(best < 0, 2, stdtr(size - 2, -np.sqrt((size - 2) * best / (1 - best)))))
        return np.array(finalists)[np.argmin(p, axis=0), np.arange(len(labels))]
