"""Checks of normality and equal variances. A failed check warns; it never changes the test."""

import warnings
from collections import defaultdict

import numpy as np
import pandas as pd

from restropy.regions.matrix import FeatureMatrix

FEWEST = {"shapiro": 3, "lilliefors": 4, "levene": 3}
WARN_BELOW = 0.05


def assumption_checks(matrix: FeatureMatrix) -> pd.DataFrame:
    """A row for each measure, site, check and group."""
    from scipy.stats import levene, shapiro
    from statsmodels.stats.diagnostic import lilliefors

    checks = [(check, group) for check in ("shapiro", "lilliefors") for group in ("patient", "control")] + [
        ("levene", "both")
    ]
    results = np.full((len(matrix.columns), len(checks), 2), np.nan)
    # SciPy takes many columns in one call, provided that they have the same subjects.
    by_pattern = defaultdict(list)
    for column, present in enumerate(np.isfinite(matrix.values).T):
        by_pattern[present.tobytes()].append(column)
    with warnings.catch_warnings(action="ignore"):
        for pattern, columns in by_pattern.items():
            present = np.frombuffer(pattern, bool)
            patients, controls = (
                matrix.values[present & side][:, columns] for side in (matrix.is_patient, ~matrix.is_patient)
            )
            for index, (check, group) in enumerate(checks):
                samples = {"patient": [patients], "control": [controls], "both": [patients, controls]}[group]
                if min(map(len, samples)) < FEWEST[check]:
                    continue
                if check == "lilliefors":
                    found = np.array([lilliefors(column) for column in samples[0].T]).T
                else:
                    # Levene's own test, about the means, as in SPSS.
                    found = (
                        shapiro(samples[0], axis=0) if check == "shapiro" else levene(*samples, center="mean", axis=0)
                    )
                varies = np.ptp(np.concatenate(samples), axis=0) > 0
                results[columns, index] = np.where(varies, tuple(found), np.nan).T
    names = [(*column, *check) for column in matrix.columns for check in checks]
    table = pd.DataFrame(names, columns=["measure", "site", "check", "group"])
    table[["statistic", "p"]] = results.reshape(-1, 2)
    return table.assign(failed=table.p < WARN_BELOW)
