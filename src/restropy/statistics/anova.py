"""The mixed ANOVA: group between subjects, region within."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from restropy.common.arrays import Array
from restropy.common.errors import InputError
from restropy.statistics.summaries import as_groups, as_labels

COLUMNS = ["effect", "n", "df1", "df2", "F", "p", "epsilon", "p_greenhouse_geisser", "mauchly_w", "p_mauchly"]


def mixed_anova(values: ArrayLike, is_patient: ArrayLike) -> pd.DataFrame:
    """A two-way mixed ANOVA with type III sums of squares, as SPSS computes it, for subjects × regions.

    Returns a row each for group, region and interaction, with Mauchly's test and the Greenhouse–Geisser correction.
    Subjects who lack a region are left out; `n` counts the others.
    """
    from scipy.linalg import helmert
    from scipy.stats import f

    y = np.asarray(values, np.float64)
    if y.ndim != 2 or y.shape[1] < 2:
        raise InputError(f"values has the shape {y.shape}. Give subjects × regions, with at least two regions.")
    labels, complete = as_labels(is_patient, len(y)), np.isfinite(y).all(axis=1)
    patients, controls = as_groups(y[complete & labels], y[complete & ~labels])
    n, levels = int(complete.sum()), y.shape[1]
    residuals = np.concatenate([patients - patients.mean(axis=0), controls - controls.mean(axis=0)])
    weight = 1 / (1 / len(patients) + 1 / len(controls))
    difference = patients.mean(axis=0) - controls.mean(axis=0)
    # Type III: the region effect weighs both groups equally, whatever their sizes.
    unweighted_sum = patients.mean(axis=0) + controls.mean(axis=0)
    between, within = helmert(levels, full=True)[:1], helmert(levels)
    rows = []
    with np.errstate(all="ignore"):
        for effect, means, contrasts in (
            ("group", difference, between),
            ("region", unweighted_sum, within),
            ("interaction", difference, within),
        ):
            scatter = contrasts @ residuals.T @ residuals @ contrasts.T
            df1, df2 = len(contrasts), len(contrasts) * (n - 2)
            statistic = (weight * ((contrasts @ means) ** 2).sum() / df1) / (np.trace(scatter) / df2)
            epsilon = np.trace(scatter) ** 2 / (df1 * (scatter**2).sum())
            corrected = f.sf(statistic, epsilon * df1, epsilon * df2)
            rows.append(
                (
                    effect,
                    n,
                    df1,
                    df2,
                    statistic,
                    f.sf(statistic, df1, df2),
                    epsilon,
                    corrected,
                    *_mauchly(scatter, n - 2),
                )
            )
    return pd.DataFrame(rows, columns=COLUMNS)


def _mauchly(scatter: Array, df: int) -> tuple[float, float]:
    from scipy.stats import chi2

    k = len(scatter)
    if k < 2 or df < k:
        return np.nan, np.nan
    w = np.linalg.det(scatter / (np.trace(scatter) / k))
    shrink = 1 - (2 * k**2 + k + 2) / (6 * k * df)
    statistic, freedom = -df * shrink * np.log(w), k * (k + 1) / 2 - 1
    second_order = (k + 2) * (k - 1) * (k - 2) * (2 * k**3 + 6 * k**2 + 3 * k + 2) / (288 * (df * k * shrink) ** 2)
    p = chi2.sf(statistic, freedom)
    return w, p + second_order * (chi2.sf(statistic, freedom + 4) - p)
