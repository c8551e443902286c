"""Score a classifier three ways: apparent, leave-one-out as published, and nested."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from restropy.classification.models import Discriminant, Model, Rules, Threshold
from restropy.classification.scores import area_under_curve, balanced_accuracies, performance, wins
from restropy.common.arrays import Array
from restropy.common.errors import InputError, listed, suggest
from restropy.common.facts import FEWEST_PER_GROUP
from restropy.common.tables import table_of
from restropy.measures.batches import whole_number
from restropy.statistics.summaries import as_groups, as_labels

VALIDATIONS = ("apparent", "loo", "nested")
COLUMNS = (
    "validation features threshold auc sensitivity specificity accuracy auc_low auc_high sensitivity_low "
    "sensitivity_high specificity_low specificity_high accuracy_low accuracy_high balanced_accuracy p_permutation "
    "n_patient n_control direction auc_training_mean auc_training_sd note"
)
MOST_PAIRS = 4000
SHUFFLES_AT_ONCE = 2000


def leave_one_out(model: Model, values: Array, labels: Array, features: Array | None = None) -> Array:
    """Labellings × subjects of scores, each from a fit to all other subjects. Without `features` it is nested."""
    scores = np.empty(labels.shape)
    for subject in range(len(values)):
        scores[:, subject] = _held_out_scores(model, values, labels, [subject], features)[:, 0]
    return scores


def _held_out_scores(model: Model, values: Array, labels: Array, held_out: list[int], features: Array | None) -> Array:
    training = np.ones(len(values), bool)
    training[held_out] = False
    # A fold selects among the features that it will be able to score. That takes no value of the held-out subject.
    usable = ~np.isnan(values[held_out]).any(axis=0)
    if features is None and not usable.all():
        if not usable.any():
            return np.full((len(labels), len(held_out)), np.nan)
        values = values[:, usable]
    return model.fit(values[training], labels[:, training], features, in_fold=True).scores(values[held_out])


def pair_auc(model: Model, values: Array, is_patient: Array, features: Array | None, seed: int) -> float:
    """How often a left-out patient outscores a left-out control. Pooling leave-one-out scores would bias it down."""
    if features is not None and features.sum() == 1:
        return _single_feature_pair_auc(values[:, features[0].argmax()], is_patient)
    pairs = [
        [int(patient), int(control)]
        for patient in np.flatnonzero(is_patient)
        for control in np.flatnonzero(~is_patient)
    ]
    if len(pairs) > MOST_PAIRS:
        pairs = [pairs[index] for index in np.random.default_rng(seed).choice(len(pairs), MOST_PAIRS, replace=False)]
    scores = np.array([_held_out_scores(model, values, is_patient[np.newaxis], pair, features)[0] for pair in pairs])
    outcomes = (np.sign(scores[:, 0] - scores[:, 1]) + 1) / 2
    return float(np.nanmean(outcomes)) if np.isfinite(outcomes).any() else np.nan


def _single_feature_pair_auc(x: Array, is_patient: Array) -> float:
    """With one feature only the direction matters, and that follows from the other subjects' means."""
    patients, controls = (x[side & ~np.isnan(x)] for side in (is_patient, ~is_patient))
    higher = _means_without_each(patients)[:, np.newaxis] > _means_without_each(controls)
    return float(np.where(higher, wins(patients, controls), 1 - wins(patients, controls)).mean())


def _means_without_each(x: Array) -> Array:
    return (x.sum() - x) / (len(x) - 1)


def _training_aucs(x: Array, is_patient: Array) -> Array:
    """The AUC of one feature in each leave-one-out training set."""
    patients, controls = (x[side & ~np.isnan(x)] for side in (is_patient, ~is_patient))
    pairs = wins(patients, controls)
    areas = np.r_[_means_without_each(pairs.mean(axis=1)), _means_without_each(pairs.mean(axis=0))]
    higher = np.r_[_means_without_each(patients) > controls.mean(), patients.mean() > _means_without_each(controls)]
    return np.where(higher, areas, 1 - areas)


@dataclass
class Evaluation:
    rows: list[dict[str, Any]]
    scores: dict[str, Array] = field(default_factory=dict)
    """By validation, for every subject."""
    weights: dict[int, float] = field(default_factory=dict)
    """The fit to everyone, by column, in order of entry."""
    offset: float = np.nan
    steps: list[tuple[int, str, float, float]] = field(default_factory=list)
    """(column, entered or removed, F, Wilks' lambda)."""


def evaluate(
    model: Model,
    values: Array,
    is_patient: Array,
    names: Sequence[str],
    validations: Sequence[str] = VALIDATIONS,
    permutations: int = 0,
    seed: int = 0,
) -> Evaluation:
    subjects, columns, note = usable_part(model, values, names)
    x, y = values[subjects][:, columns], is_patient[subjects]
    if min(y.sum(), (~y).sum()) < FEWEST_PER_GROUP or not len(columns):
        return _unscored(validations, "fewer than three people in a group have values")
    whole = model.fit(x, y[np.newaxis])
    if np.isnan(whole.offsets[0]):
        is_stepwise = isinstance(model, Discriminant) and model.limits
        return _unscored(validations, "no feature entered the model" if is_stepwise else "the values do not vary")

    chosen = whole.weights != 0
    order = list(dict.fromkeys([*(int(step[0]) for step in whole.steps[::-1]), *np.flatnonzero(chosen[0])]))[::-1]
    order = [column for column in order if chosen[0, column]]
    result = Evaluation([], {}, {int(columns[j]): float(whole.weights[0, j]) for j in order}, float(whole.offsets[0]))
    result.steps = [
        (int(columns[int(j)]), "entered" if up > 0 else "removed", f, wilks) for j, up, f, wilks in whole.steps
    ]
    observed = all_scores(model, x, y[np.newaxis], validations)
    p_values = _permutation_p(model, x, y, observed, permutations, seed)
    for validation in validations:
        scores = observed[validation][0]
        if validation == "apparent":
            auc = area_under_curve(scores, y)
        else:
            auc = pair_auc(model, x, y, chosen if validation == "loo" or len(columns) == 1 else None, seed)
        row = {
            "validation": validation,
            "p_permutation": p_values[validation],
            "note": note,
            **performance(scores, y, auc),
        }
        row["features"] = "+".join(names[column] for column in result.weights)
        if len(order) == 1:
            weight = whole.weights[0, order[0]]
            row |= {"threshold": result.offset / weight, "direction": "higher" if weight > 0 else "lower"}
            if validation == "loo":
                areas = _training_aucs(x[:, order[0]], y)
                row |= {"auc_training_mean": areas.mean(), "auc_training_sd": areas.std(ddof=1)}
        result.rows.append(row)
        result.scores[validation] = np.full(len(values), np.nan)
        result.scores[validation][subjects] = scores
    return result


def usable_part(model: Model, values: Array, names: Sequence[str]) -> tuple[Array, Array, str | None]:
    """The subjects and columns that a model can use, and a note on the rest. An LDA needs complete columns."""
    present = ~np.isnan(values)
    subjects = np.asarray(present.any(axis=1))
    columns = present[subjects].all(axis=0) if isinstance(model, Discriminant) else present.any(axis=0)
    notes = []
    if not subjects.all():
        notes.append(f"{np.count_nonzero(~subjects)} without a value left out")
    if not columns.all():
        notes.append(f"not offered, as some subjects lack them: {listed(np.array(names)[~columns], 8)}")
    return subjects, np.flatnonzero(columns), "; ".join(notes) or None


def _unscored(validations: Sequence[str], reason: str) -> Evaluation:
    return Evaluation([{"validation": validation, "note": reason} for validation in validations])


def all_scores(model: Model, values: Array, labels: Array, validations: Sequence[str]) -> dict[str, Array]:
    """The whole procedure, selection included, for each labelling."""
    whole: Rules = model.fit(values, labels)
    scores = {"apparent": whole.scores(values)}
    if "loo" in validations:
        scores["loo"] = leave_one_out(model, values, labels, whole.weights != 0)
    if "nested" in validations:
        selects = values.shape[1] > 1 or "loo" not in validations or np.isnan(whole.offsets).any()
        scores["nested"] = leave_one_out(model, values, labels) if selects else scores["loo"]
    return {validation: scores[validation] for validation in validations}


def _permutation_p(
    model: Model, values: Array, is_patient: Array, observed: Mapping[str, Array], permutations: int, seed: int
) -> dict[str, float]:
    """How often shuffled labels reach the observed balanced accuracy."""
    if not permutations:
        return dict.fromkeys(observed, np.nan)
    random, reached = np.random.default_rng(seed), dict.fromkeys(observed, 1)
    for done in range(0, permutations, SHUFFLES_AT_ONCE):
        labels = random.permuted(np.tile(is_patient, (min(SHUFFLES_AT_ONCE, permutations - done), 1)), axis=1)
        for validation, scores in all_scores(model, values, labels, list(observed)).items():
            level = balanced_accuracies(observed[validation], is_patient[np.newaxis])[0]
            reached[validation] += int((balanced_accuracies(scores, labels) >= level - 1e-12).sum())
    return {validation: count / (permutations + 1) for validation, count in reached.items()}


def classify(
    features: Any,
    is_patient: Any,
    method: str = "stepwise",
    *,
    permutations: int = 0,
    seed: int = 0,
    f_enter: float = 3.84,
    f_remove: float = 2.71,
    tolerance: float = 0.001,
) -> pd.DataFrame:
    """Fit a classifier and score it, in a row each for `apparent`, `loo` and `nested` validation.

    Parameters
    ----------
    features : DataFrame, mapping of columns, or array of subjects × features
    is_patient : array of bool
    method : {"stepwise", "lda", "threshold"}
        Stepwise LDA, LDA on all features, or a threshold on the feature with the smallest p.
    permutations : int
        Label shuffles for `p_permutation`.

    Examples
    --------
    >>> classify({"mf": [7, 8, 6, 7.5, 10, 11, 9.5, 12]}, [1, 1, 1, 1, 0, 0, 0, 0], "lda").accuracy.tolist()
    [1.0, 1.0, 1.0]
    """
    models: dict[str, Model] = {
        "stepwise": Discriminant((f_enter, f_remove, tolerance)),
        "lda": Discriminant(),
        "threshold": Threshold(),
    }
    if method not in models:
        raise InputError(f"'{method}' is not a method. {suggest(method, models)}")
    if not 0 < f_remove < f_enter:
        raise InputError("f_remove must lie between 0 and f_enter, or a feature would enter and leave for ever.")
    table = pd.DataFrame(features)
    values = table.to_numpy(np.float64)
    values = np.where(np.isfinite(values), values, np.nan)
    labels = as_labels(is_patient, len(values))
    as_groups(values[labels], values[~labels])
    shuffles = whole_number("permutations", permutations, 0)
    rows = evaluate(models[method], values, labels, list(map(str, table.columns)), VALIDATIONS, shuffles, seed).rows
    return table_of(rows, COLUMNS)
