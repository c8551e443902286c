"""One LDA over all groups, with equal priors, on the means over all channels."""

from typing import Any

import numpy as np
import pandas as pd

from restropy.arrays import Array
from restropy.design.table import Design
from restropy.files.tables import table_of
from restropy.regions.matrix import FeatureMatrix, feature_matrix
from restropy.settings.protocol import Protocol
from restropy.statistics.intervals import clopper_pearson_interval

COLUMNS = (
    "model validation features n accuracy accuracy_low accuracy_high balanced_accuracy balanced_accuracy_low "
    "balanced_accuracy_high majority_accuracy p_permutation note"
)


def all_groups_tables(tables: dict[str, pd.DataFrame], design: Design, protocol: Protocol) -> dict[str, pd.DataFrame]:
    measures = protocol.tested() if protocol.classifiers else []
    return classify_all(feature_matrix(tables, design, "global", measures), protocol.permutations, protocol.seed)


def classify_all(matrix: FeatureMatrix, permutations: int, seed: int) -> dict[str, pd.DataFrame]:
    usable = np.isfinite(matrix.values).all(axis=0) & (np.ptp(matrix.values, axis=0) > 0)
    levels, rows, cells = matrix.design.levels, [], []
    if usable.any():
        y, random = np.array(list(map(levels.index, matrix.design.group))), np.random.default_rng(seed)
        x, note = _components(matrix.values[:, usable], (len(y) - len(levels)) // 2)
        shuffled = [
            _balanced(calls(x, labels), labels) for labels in (random.permutation(y) for _ in range(permutations))
        ]
        called = calls(x, y)
        reached = (np.reshape(shuffled, (-1, 2)) >= _balanced(called, y) - 1e-12).sum(axis=0)
        for validation, predicted, count in zip(("apparent", "loo"), called, reached, strict=True):
            row: dict[str, Any] = {
                "model": "lda",
                "validation": validation,
                "features": "+".join(np.array(matrix.names)[usable]),
            }
            row["p_permutation"] = (1 + count) / (1 + permutations) if permutations else np.nan
            rows.append(row | _rates(predicted, y) | {"note": note})
            for true, guess in np.ndindex(len(levels), len(levels)):
                cell = {
                    "group": levels[true],
                    "predicted": levels[guess],
                    "n": ((y == true) & (predicted == guess)).sum(),
                }
                cells.append({"validation": validation} | cell)
    return {
        "omnibus_classification": table_of(rows, COLUMNS),
        "confusion_matrix": table_of(cells, "validation group predicted n"),
    }


def _components(values: Array, most: int) -> tuple[Array, str | None]:
    """LDA is the same in any basis, and this one has no feature that repeats others. It does not see the groups."""
    basis, sizes, _ = np.linalg.svd((values - values.mean(axis=0)) / values.std(axis=0), full_matrices=False)
    rank = (sizes > 1e-7 * sizes[0]).sum()
    note = f"too many features for so few people, so it takes their first {most} principal components"
    return basis[:, : min(rank, most)], note if rank > most else None


def calls(x: Array, y: Array) -> Array:
    """Each person's level by the fit to everyone, and by that to all others."""
    sizes, everyone = np.bincount(y), np.arange(len(y))
    means = np.eye(len(sizes))[y].T @ x / sizes[:, np.newaxis]
    residuals = x - means[y]
    inverse, gaps = np.linalg.pinv(residuals.T @ residuals, hermitian=True), x[:, np.newaxis] - means
    apparent = ((gaps @ inverse) * gaps).sum(axis=2)
    # Leaving someone out moves their group's mean away, and takes one outer product from the scatter.
    stretch = sizes[y] / (sizes[y] - 1)
    gaps[everyone, y] *= stretch[:, np.newaxis]
    along = np.einsum("ikp,ip->ik", gaps, residuals @ inverse)
    remainder = np.maximum(1 - stretch * apparent[everyone, y], 1e-12)
    left_out = ((gaps @ inverse) * gaps).sum(axis=2) + (stretch / remainder)[:, np.newaxis] * along**2
    return np.array([apparent.argmin(axis=1), left_out.argmin(axis=1)])


def _balanced(predicted: Array, y: Array) -> Array:
    return (predicted == y) @ (1 / np.bincount(y)[y]) / (y.max() + 1)


def _rates(predicted: Array, y: Array) -> dict[str, float]:
    sizes, hits = np.bincount(y), np.bincount(y, predicted == y)
    # Left-out people share their fits, so Wilson's narrower interval covers only 90% here.
    low, high = clopper_pearson_interval(hits.sum(), len(y))
    # The groups' margins, added in squares (Zou and Donner 2008).
    bounds = np.array([clopper_pearson_interval(*each) for each in zip(hits, sizes, strict=True)])
    below, above = np.linalg.norm(bounds.T - hits / sizes, axis=1) / len(sizes)
    balanced = (hits / sizes).mean()
    return {
        "n": len(y),
        "accuracy": hits.sum() / len(y),
        "accuracy_low": low,
        "accuracy_high": high,
        "balanced_accuracy": balanced,
        "balanced_accuracy_low": balanced - below,
        "balanced_accuracy_high": balanced + above,
        "majority_accuracy": sizes.max() / len(y),
    }
