"""What a pipeline's folds show: whether its probabilities hold, and which features carry it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from restropy.classification.folds import Repeats
from restropy.statistics.intervals import wilson_interval

LEADING = 5
PEOPLE_PER_BIN, MOST_BINS = 12, 10


def calibration_rows(whole: Any, repeats: Repeats) -> Iterator[dict[str, Any]]:
    """People in bins of equal size, by their mean probability from the folds that left them out."""
    from restropy.classification.pipelines import probabilities  # few studies need scikit-learn's slow imports

    even, y = probabilities(whole, repeats.scores), repeats.y
    # The models weigh both groups alike, and this cohort need not.
    chances = (even * y.mean() / (even * y.mean() + (1 - even) * (1 - y.mean()))).mean(axis=0)
    for members in np.array_split(np.argsort(chances, kind="stable"), np.clip(len(y) // PEOPLE_PER_BIN, 2, MOST_BINS)):
        low, high = wilson_interval(y[members].sum(), len(members))
        row = {"n": len(members), "probability": chances[members].mean(), "share": y[members].mean()}
        yield row | {"share_low": low, "share_high": high, "brier": ((chances - y) ** 2).mean()}


def importance_rows(whole: Any, repeats: Repeats, names: list[str]) -> Iterator[dict[str, Any]]:
    """The most important first."""
    from restropy.classification.pipelines import importances

    own, folds = importances(whole), np.array([importances(fit.fitted[0]) for fit in repeats.fits])
    ranks = np.argsort(np.argsort(-np.abs(folds), axis=1, kind="stable"), axis=1)
    for column in np.argsort(-np.abs(own), kind="stable"):
        low, high = np.quantile(folds[:, column], [0.1, 0.9])
        row = {"feature": names[column], "importance": own[column], "folds_q10": low, "folds_q90": high}
        yield row | {"share_leading": (ranks[:, column] < LEADING).mean()}
