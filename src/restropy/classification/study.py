"""A study's classifiers, as its protocol asks for them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from restropy.classification.models import Discriminant, Model, Threshold
from restropy.classification.scores import roc_points
from restropy.classification.validation import COLUMNS, VALIDATIONS, Evaluation, evaluate
from restropy.common.tables import table_of
from restropy.regions.matrix import FeatureMatrix, feature_matrix
from restropy.settings.protocol import Classifier, Protocol


@dataclass(frozen=True)
class Fitted:
    model: str
    site: str
    kind: str
    selects: bool
    matrix: FeatureMatrix
    evaluation: Evaluation


def feature_names(matrix: FeatureMatrix) -> list[str]:
    return [measure if site == "global" else f"{measure} {site}" for measure, site in matrix.columns]


def stepwise_model(protocol: Protocol) -> Discriminant:
    return Discriminant((protocol.stepwise.f_enter, protocol.stepwise.f_remove, protocol.stepwise.tolerance))


def fit_classifiers(tables: dict[str, pd.DataFrame], protocol: Protocol) -> list[Fitted]:
    return [fitted for classifier in protocol.classifiers for fitted in _fit(classifier, tables, protocol)]


def _fit(classifier: Classifier, tables: dict[str, pd.DataFrame], protocol: Protocol) -> Iterator[Fitted]:
    sites, kind = classifier.sites or protocol.sites, classifier.kind
    matrix = feature_matrix(tables, sites, protocol.tested(classifier.measures))
    models: dict[str, Model] = {
        "threshold": Threshold(protocol.log_transform),
        "lda": Discriminant(),
        "stepwise": stepwise_model(protocol),
    }

    def fitted(name: str, site: str, part: FeatureMatrix, validations: tuple[str, ...], shuffles: int) -> Fitted:
        names = feature_names(part)
        evaluation = evaluate(models[kind], part.values, part.is_patient, names, validations, shuffles, protocol.seed)
        return Fitted(name, site, kind, name == classifier.selecting_model, part, evaluation)

    tests = tables["group_tests"]
    significant = set(zip(tests.measure[tests.significant], tests.site[tests.significant], strict=True))
    for column in matrix.columns if kind != "stepwise" else []:
        if not classifier.significant_only:
            validations = VALIDATIONS if kind == "lda" or column[0] == protocol.headline else VALIDATIONS[:2]
            yield fitted(*column, matrix.take([column]), validations, protocol.permutations)
        elif column in significant:
            # The site was picked for its p. A permutation test or nested score that ignored this would flatter it.
            yield fitted(*column, matrix.take([column]), VALIDATIONS[:2], 0)
    if classifier.selecting_model:
        yield fitted(classifier.selecting_model, sites, matrix, VALIDATIONS, protocol.permutations)


def classification_tables(classifiers: list[Fitted]) -> dict[str, pd.DataFrame]:
    scores: list[dict[str, Any]] = []
    curves, steps, predictions = [], [], []
    for fitted in classifiers:
        which, matrix, evaluation = {"model": fitted.model, "site": fitted.site}, fitted.matrix, fitted.evaluation
        scores += [which | row | {"kind": fitted.kind, "selects": fitted.selects} for row in evaluation.rows]
        for number, (column, action, f, wilks) in enumerate(evaluation.steps if fitted.kind == "stepwise" else [], 1):
            step = {
                "step": number,
                "action": action,
                "feature": feature_names(matrix)[column],
                "F": f,
                "wilks_lambda": wilks,
            }
            steps.append(which | step)
        for validation, values in evaluation.scores.items():
            for subject, is_patient, score in zip(matrix.subjects, matrix.is_patient, values, strict=True):
                guess = None if np.isnan(score) else _group(score > 0)
                outcome = {"subject": subject, "group": _group(is_patient), "score": score, "predicted": guess}
                predictions.append(which | {"validation": validation} | outcome)
        if evaluation.scores:
            cut = (1 - evaluation.rows[0]["specificity"], evaluation.rows[0]["sensitivity"])
            for x, y in roc_points(evaluation.scores["apparent"], matrix.is_patient):
                is_cut = abs(x - cut[0]) + abs(y - cut[1]) < 1e-9
                curves.append(which | {"false_positive_rate": x, "sensitivity": y, "optimum": is_cut})
    return {
        "classification": table_of(scores, f"model site {COLUMNS} kind selects").astype(
            {"n_patient": "Int64", "n_control": "Int64"}
        ),
        "roc": table_of(curves, "model site false_positive_rate sensitivity optimum"),
        "stepwise_steps": table_of(steps, "model site step action feature F wilks_lambda"),
        "predictions": table_of(predictions, "model site validation subject group score predicted"),
    }


def _group(is_patient: bool) -> str:
    return "patient" if is_patient else "control"
