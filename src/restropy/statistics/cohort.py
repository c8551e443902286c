"""How the groups differ in other things than the measures: the cohort table, confounds and clinical correlations."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from restropy.common.arrays import Array
from restropy.common.facts import GROUPS
from restropy.common.tables import table_of
from restropy.ingest.participants import find_detail
from restropy.regions.matrix import FeatureMatrix
from restropy.statistics.corrections import adjust_p
from restropy.statistics.details import Details, columns_of, is_numeric, variable
from restropy.statistics.summaries import summary
from restropy.statistics.two_groups import mann_whitney, student_t, welch_t

TESTS = {"student": student_t, "welch": welch_t, "mannwhitney": mann_whitney}
COLUMNS = "variable test n_patient n_control patient control mean_patient sd_patient mean_control sd_control p"
CONFOUND_BELOW = 0.05
FEWEST_TO_CORRELATE = 5
_OF_RECORDINGS = {
    "recording length (s)": "seconds",
    "epochs kept per channel": "epochs_kept",
    "sampling rate (Hz)": "sampling_rate",
    "mains noise (dB)": "mains_db",
}


def cohort_table(details: Details, subjects: pd.DataFrame, test: str) -> pd.DataFrame:
    """Age, sex and every other numeric column of the participants table."""
    columns, is_patient = columns_of(details), (subjects.group == "patient").to_numpy()
    age, sex = find_detail("age", columns), find_detail("sex", columns)
    scores = [column for column in columns if column not in (age, sex) and is_numeric(details, column)]
    rows = []
    for column in filter(None, [age, sex, *scores]):
        values = variable(details, column, list(subjects.subject))
        if column == sex:
            rows.append(_categorical("sex", values, is_patient))
        else:
            rows.append(_numeric("age" if column == age else column, np.array(values, float), is_patient, test))
    return table_of(rows, COLUMNS)


def confounds(cohort: pd.DataFrame, subjects: pd.DataFrame) -> pd.DataFrame:
    is_patient = (subjects.group == "patient").to_numpy()
    rows = [
        row | {"differs": row["p"] < CONFOUND_BELOW}
        for row in cohort[cohort.variable.isin(["age", "sex"])].to_dict("records")
    ]
    for name, column in _OF_RECORDINGS.items():
        values = subjects[column].to_numpy(float).round(2)
        row = _numeric(name, values, is_patient, "mannwhitney")
        # Rates that never meet across the groups confound them, even where the groups are too small for a test.
        apart = column == "sampling_rate" and not set(values[is_patient]) & set(values[~is_patient])
        rows.append(row | {"differs": apart or row["p"] < CONFOUND_BELOW})
    return table_of(rows, f"{COLUMNS} differs")


def _numeric(name: str, values: Array, is_patient: Array, test: str) -> dict[str, Any]:
    row = {"variable": name, "test": test, "p": TESTS[test](values[is_patient], values[~is_patient]).p}
    for group, members in zip(GROUPS, (is_patient, ~is_patient), strict=True):
        n, mean, sd = summary(values[members])
        text = f"{mean:.1f} ± {sd:.1f}" if n > 1 else None
        row |= {f"n_{group}": int(n), f"mean_{group}": float(mean), f"sd_{group}": float(sd), group: text}
    return row


def _categorical(name: str, values: list[Any], is_patient: Array) -> dict[str, Any]:
    from scipy.stats import chi2_contingency, fisher_exact

    levels = sorted({value for value in values if value is not None})
    row: dict[str, Any] = {"variable": name, "test": "fisher" if len(levels) <= 2 else "chi2", "p": np.nan}
    counts = []
    for group, members in zip(GROUPS, (is_patient, ~is_patient), strict=True):
        tally = Counter(value for value, member in zip(values, members, strict=True) if member)
        counts.append([tally[level] for level in levels])
        names = (level if isinstance(level, str) else f"coded {level:g}" for level in levels)
        row |= {
            f"n_{group}": sum(counts[-1]),
            group: ", ".join(f"{n} {text}" for n, text in zip(counts[-1], names, strict=True)) or None,
        }
    if len(levels) > 1 and all(map(sum, counts)):
        row["p"] = (fisher_exact if len(levels) == 2 else chi2_contingency)(counts).pvalue
    return row


def correlations(matrix: FeatureMatrix, details: Details, scores: list[str]) -> pd.DataFrame:
    """Spearman's rho within the patients: across both groups it would only restate their difference."""
    from scipy.stats import spearmanr

    rows = []
    for column in filter(None, (find_detail(name, columns_of(details)) for name in scores)):
        score = np.array(variable(details, column, matrix.subjects), float)
        for (measure, site), values in zip(matrix.columns, matrix.values.T, strict=True):
            usable = matrix.is_patient & np.isfinite(score) & np.isfinite(values)
            row = {"variable": column, "measure": measure, "site": site, "n": (n := int(usable.sum()))}
            if n >= FEWEST_TO_CORRELATE and np.ptp(score[usable]) > 0 and np.ptp(values[usable]) > 0:
                rho, p = spearmanr(score[usable], values[usable])
                # Fisher's z, with the variance of Bonett and Wright (2000).
                z, margin = np.arctanh(np.clip(rho, -0.999999, 0.999999)), 1.96 * np.sqrt((1 + rho**2 / 2) / (n - 3))
                row |= {"rho": rho, "rho_low": np.tanh(z - margin), "rho_high": np.tanh(z + margin), "p": p}
            rows.append(row)
    table = table_of(rows, "variable measure site n rho rho_low rho_high p")
    return table.assign(p_adjusted=adjust_p(table.p, "holm"))
