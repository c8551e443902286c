"""A study's features as one matrix, which is how tests and classifiers want them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from restropy.common.arrays import Array


@dataclass(frozen=True)
class FeatureMatrix:
    subjects: list[str]
    is_patient: Array
    columns: list[tuple[str, str]]
    """(measure, site)."""
    values: Array
    """Subjects × columns, NaN where a subject lacks one."""

    def take(self, columns: list[tuple[str, str]]) -> "FeatureMatrix":
        position = {column: index for index, column in enumerate(self.columns)}
        values = self.values[:, [position[column] for column in columns]]
        return FeatureMatrix(self.subjects, self.is_patient, columns, values)

    def of_measure(self, measure: str) -> "FeatureMatrix":
        return self.take([column for column in self.columns if column[0] == measure])


def feature_matrix(tables: dict[str, pd.DataFrame], sites: str, measures: list[str]) -> FeatureMatrix:
    """`sites` is channels, regions or global."""
    if sites == "channels":
        long, order = tables["channel_features"].rename(columns={"channel": "site"}), list(tables["regions"].channel)
    else:
        long = tables["region_features"].rename(columns={"region": "site"})
        long = long[(long.site == "global") == (sites == "global")]
        # Whoever has the most regions shows their order.
        fullest = long[long.subject == long.subject.value_counts(sort=False).idxmax()] if len(long) else long
        order = list(dict.fromkeys([*fullest.site, *long.site.unique()]))
    return matrix_of(long, tables["subjects"], measures, order)


def matrix_of(long: pd.DataFrame, subjects: pd.DataFrame, measures: list[str], sites: list[str]) -> FeatureMatrix:
    long, present = long[long.measure.isin(measures)], set(long.site.unique())
    sites = [site for site in sites if site in present]
    values = np.full((len(subjects), len(measures), len(sites)), np.nan)
    axes = (("subject", subjects.subject), ("measure", measures), ("site", sites))
    values[tuple(pd.Index(labels).get_indexer(long[name]) for name, labels in axes)] = long.value
    columns = [(measure, site) for measure in measures for site in sites]
    is_patient = (subjects.group == "patient").to_numpy()
    return FeatureMatrix(list(subjects.subject), is_patient, columns, values.reshape(len(subjects), -1))
