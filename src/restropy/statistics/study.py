"""A study's group tests, as its protocol asks for them."""

from dataclasses import asdict, replace
from itertools import groupby

import numpy as np
import pandas as pd

from restropy.common.arrays import Array
from restropy.common.facts import FEWEST_PER_GROUP, GROUPS
from restropy.regions.matrix import FeatureMatrix, feature_matrix
from restropy.settings.protocol import Protocol
from restropy.statistics import anova
from restropy.statistics.assumptions import WARN_BELOW, assumption_checks
from restropy.statistics.cohort import TESTS, cohort_table, confounds, correlations
from restropy.statistics.corrections import adjust_p, max_t
from restropy.statistics.details import Details, covariates_of
from restropy.statistics.effects import hedges_g
from restropy.statistics.summaries import summary
from restropy.statistics.two_groups import ancova_on_matrix, covariate_matrix, student_t


def statistics_tables(tables: dict[str, pd.DataFrame], protocol: Protocol, details: Details) -> dict[str, pd.DataFrame]:
    subjects = tables["subjects"]
    named = covariates_of(details, protocol.used_covariates(), list(subjects.subject))
    covariates = covariate_matrix(named, len(subjects))
    tested = feature_matrix(tables, protocol.sites, protocol.tested())
    tests = group_tests(tested, protocol, covariates)
    checks = assumption_checks(on_test_scale(tested, protocol))
    if protocol.test == "ancova":
        slopes = tests[["measure", "site"]].assign(check="equal_slopes", group="both", p=tests.p_equal_slopes)
        checks = pd.concat([checks, slopes.assign(failed=slopes.p < WARN_BELOW)], ignore_index=True)
    cohort = cohort_table(details, subjects, protocol.age_test)
    return {
        "group_tests": tests,
        "channel_tests": _channel_tests(tables, protocol, covariates, tests),
        "assumptions": checks,
        "anova": _anovas(on_test_scale(tested, protocol), protocol),
        "cohort": cohort,
        "confounds": confounds(cohort, subjects),
        "correlations": correlations(feature_matrix(tables, "global", protocol.tested()), details, protocol.correlate),
    }


def on_test_scale(matrix: FeatureMatrix, protocol: Protocol) -> FeatureMatrix:
    """Logs if the protocol asks for them. A column with a value of 0 or less has none, rather than lose subjects."""
    if not protocol.log_transform:
        return matrix
    return replace(matrix, values=np.log(np.where((matrix.values <= 0).any(axis=0), np.nan, matrix.values)))


def group_tests(
    matrix: FeatureMatrix, protocol: Protocol, covariates: Array, site_kind: str = "sites", check_slopes: bool = True
) -> pd.DataFrame:
    complete = np.isfinite(covariates).all(axis=1, keepdims=True)
    raw, is_patient = np.where(complete, matrix.values, np.nan), matrix.is_patient
    values = on_test_scale(replace(matrix, values=raw), protocol).values
    table = pd.DataFrame(matrix.columns, columns=["measure", "site"])
    table["test"] = "contrast" if protocol.test == "mixed_anova" else protocol.test
    summaries = dict(zip(GROUPS, (summary(raw[is_patient]), summary(raw[~is_patient])), strict=True))
    table["n_patient"], table["n_control"] = (n for n, _, _ in summaries.values())
    for group, (_, mean, sd) in summaries.items():
        table[f"mean_{group}"], table[f"sd_{group}"] = mean, sd
    if protocol.test == "ancova":
        results = pd.DataFrame(
            [asdict(ancova_on_matrix(column, is_patient, covariates, check_slopes)) for column in values.T]
        )
    else:
        # A contrast on its region's own error term is Student's t.
        results = pd.DataFrame(asdict(TESTS.get(protocol.test, student_t)(values[is_patient], values[~is_patient])))
    table[["statistic", "df", "p"]] = results[["statistic", "df", "p"]]

    p, adjusted, families = table.p.to_numpy(), np.full(len(table), np.nan), []
    for name, run in groupby(
        range(len(table)), lambda i: matrix.columns[i][0] if protocol.family == "measure" else "all measures"
    ):
        members = list(run)
        defined = [index for index in members if np.isfinite(p[index])]
        if protocol.correction != "max_t":
            adjusted[defined] = adjust_p(p[defined], protocol.correction)
        elif defined:
            shuffles = (protocol.permutations, protocol.seed)
            adjusted[defined] = max_t(values[:, defined], is_patient, covariates, protocol.test, *shuffles)
        size = len({matrix.columns[index][1] for index in defined})
        families += [f"{name} at {size} {site_kind if size != 1 else site_kind[:-1]}"] * len(members)
    effect = hedges_g(values[is_patient], values[~is_patient])
    too_few = np.minimum(table.n_patient, table.n_control) < FEWEST_PER_GROUP
    causes = [np.isfinite(p), too_few, np.isnan(values).all(axis=0)]
    notes = [None, "fewer than three values in a group", "values of 0 or less have no log"]
    table = table.assign(
        p_adjusted=adjusted,
        significant=adjusted < protocol.alpha,
        correction=protocol.correction,
        family=families,
        hedges_g=effect.value,
        hedges_g_low=effect.low,
        hedges_g_high=effect.high,
    )
    table = table.join(results.drop(columns=["statistic", "df", "p"]))
    return table.assign(note=np.select(causes, np.array(notes, object), "no variation is left to test"))


def _channel_tests(
    tables: dict[str, pd.DataFrame], protocol: Protocol, covariates: Array, tests: pd.DataFrame
) -> pd.DataFrame:
    """What the scalp maps mark. Where the protocol does not itself test channels, they are always corrected."""
    done = protocol.tested() if protocol.sites == "channels" else []
    if not (rest := [measure for measure in protocol.measures if measure not in done]):
        return tests
    correction = "holm" if protocol.correction == "none" else protocol.correction
    exploring = protocol.model_copy(update={"correction": correction, "family": "measure"})
    further = group_tests(
        feature_matrix(tables, "channels", rest), exploring, covariates, "channels", check_slopes=False
    )
    return pd.concat([tests, further], ignore_index=True) if done else further


def _anovas(matrix: FeatureMatrix, protocol: Protocol) -> pd.DataFrame:
    parts = []
    for measure in protocol.tested() if protocol.test == "mixed_anova" else []:
        values = matrix.of_measure(measure).values
        complete = np.isfinite(values).all(axis=1)
        fewest = min((complete & matrix.is_patient).sum(), (complete & ~matrix.is_patient).sum())
        if values.shape[1] > 1 and fewest >= FEWEST_PER_GROUP:
            parts.append(anova.mixed_anova(values, matrix.is_patient).assign(measure=measure))
        else:
            parts.append(
                pd.DataFrame([{"measure": measure, "note": "too few regions, or too few people with all of them"}])
            )
    return (pd.concat(parts) if parts else pd.DataFrame()).reindex(columns=["measure", *anova.COLUMNS, "note"])
