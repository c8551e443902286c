"""The fast classifiers, against scikit-learn and plain loops, and the wall between training and scoring."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import balanced_accuracy_score, roc_auc_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator
from support import SHARED, needs_shared

import restropy
from restropy.classification.added_value import paired_gain
from restropy.classification.cross_validation import all_scores, cross_validated, pair_auc
from restropy.classification.estimators import LDA, LinearClassifier
from restropy.classification.validation import NOTHING_ENTERED, evaluate
from restropy.estimators import Measures, StepwiseLDA, ThresholdClassifier
from restropy.statistics.intervals import auc_interval, clopper_pearson_interval, wilson_interval

STEPWISE = StepwiseLDA()
seeds = st.integers(0, 2**32)


def sample(seed, n=24, p=6, effect=1.0):
    random = np.random.default_rng(seed)
    y = np.arange(n) < n * 0.4
    mixing = np.eye(p) + random.normal(size=(p, p))
    return (random.normal(size=(n, p)) + effect * np.outer(y, random.normal(size=p))) @ mixing, y


def lda(x, y):
    # scikit-learn's SVD solver pools the covariance by group size whatever the priors.
    return LinearDiscriminantAnalysis(priors=[0.5, 0.5]).fit(x, y)


def plain_stepwise(x, y, must_choose=False):
    within = np.where(y[:, None], x - x[y].mean(axis=0), x - x[~y].mean(axis=0))
    total, n, chosen = x - x.mean(axis=0), len(y), []

    def wilks(columns):
        return np.linalg.det(within[:, columns].T @ within[:, columns]) / np.linalg.det(
            total[:, columns].T @ total[:, columns]
        )

    def tolerance(j):
        fitted = within[:, chosen] @ np.linalg.lstsq(within[:, chosen], within[:, j], rcond=None)[0]
        return ((within[:, j] - fitted) ** 2).sum() / (within[:, j] ** 2).sum()

    while True:
        leaving = {
            j: (n - 1 - len(chosen)) * (wilks([k for k in chosen if k != j]) / wilks(chosen) - 1) for j in chosen
        }
        if leaving and min(leaving.values()) <= 2.71:
            chosen.remove(min(leaving, key=leaving.get))
            continue
        free = [j for j in range(x.shape[1]) if j not in chosen and tolerance(j) >= 0.001]
        entering = {j: (n - 2 - len(chosen)) * (wilks(chosen) / wilks([*chosen, j]) - 1) for j in free}
        if not entering or max(entering.values()) < 3.84:
            return chosen or ([max(entering, key=entering.get)] if must_choose else [])
        chosen.append(max(entering, key=entering.get))


def plain_threshold(x, y):
    sign, levels, options = 1 if x[y].mean() > x[~y].mean() else -1, np.unique(x), []
    for cut in (levels[1:] + levels[:-1]) / 2:
        called = sign * x > sign * cut
        missed, alarms = (
            Fraction(int((y & ~called).sum()), int(y.sum())),
            Fraction(int((called & ~y).sum()), int((~y).sum())),
        )
        options.append(((called != y).sum(), missed**2 + alarms**2, missed, cut))
    return sign, min(options)[-1]


@settings(max_examples=40)
@given(seeds, st.integers(1, 6))
def test_lda_gives_scikit_learns_scores(seed, p):
    x, y = sample(seed, p=p)
    ours = LDA().fit(x * 1e-13, y).decision_function(x * 1e-13)
    theirs = lda(x, y).decision_function(x)
    # Versions of scikit-learn differ in dividing the scatter by n or by n - 2.
    assert any(np.allclose(ours, theirs * factor, rtol=1e-4, atol=1e-6) for factor in (1, 22 / 24))


def test_stepwise_selection_equals_wilks_lambda_by_determinants():
    removals = 0
    for seed in range(150):
        x, y = sample(seed, n=40, p=10)
        result = evaluate(STEPWISE, x, y, list("abcdefghij"), ["apparent"])
        assert list(result.weights) == plain_stepwise(x, y)
        removals += any(action == "removed" for _, action, *_ in result.steps)
        if chosen := list(result.weights):
            assert_array_equal(result.scores["apparent"] > 0, lda(x[:, chosen], y).predict(x[:, chosen]))
    assert removals > 10


def test_permutation_p_equals_a_slow_loop_over_scikit_learn():
    x, y = sample(4, n=16, p=3, effect=1.5)
    shuffles = np.random.default_rng(7).permuted(np.tile(y, (29, 1)), axis=1)
    accuracies = []
    for labels, fast in zip([y, *shuffles], cross_validated(STEPWISE, x, np.array([y, *shuffles])), strict=True):
        predicted = []
        for subject in range(16):
            rest = np.arange(16) != subject
            chosen = plain_stepwise(x[rest], labels[rest], must_choose=True)
            predicted.append(lda(x[rest][:, chosen], labels[rest]).predict(x[[subject]][:, chosen])[0])
        assert_array_equal(fast > 0, predicted)
        accuracies.append(balanced_accuracy_score(labels, predicted))
    nested = restropy.classify(x, y, permutations=29, seed=7).iloc[2]
    assert nested.p_permutation == pytest.approx(np.mean(np.array(accuracies) >= accuracies[0] - 1e-12))


@given(seeds, st.integers(8, 30))
def test_threshold_and_its_tie_breaks_equal_the_plain_search(seed, n):
    x, y = sample(seed, n, 1)
    x = np.round(x / x.std() * 3)
    model = ThresholdClassifier().fit(x, y)
    sign, cut = plain_threshold(x[:, 0], y)
    assert (model.coef_[0, 0], -model.intercept_[0]) == (sign, sign * cut)


@settings(max_examples=40)
@given(seeds, st.booleans())
def test_threshold_takes_the_smallest_p_also_with_missing_values(seed, logs):
    x, y = sample(seed)
    x = np.exp(x / 3)
    x[[0, 1, 20], [0, 0, 3]] = np.nan
    tested = np.log(x) if logs else x
    expected = stats.ttest_ind(tested[y], tested[~y], nan_policy="omit").pvalue.argmin()
    assert list(evaluate(ThresholdClassifier(logs), x, y, list("abcdef"), ["apparent"]).weights) == [expected]


class Spy(LinearClassifier):
    def __init__(self, model):
        self.model, self.fits = model, []

    def _rules(self, values, labels, features, must_choose):
        rules = self.model._rules(values, labels, features, must_choose)
        self.fits.append((values.copy(), labels.copy(), features, rules.weights, rules.offsets))
        return rules


@pytest.mark.parametrize("model", [STEPWISE, LDA(), ThresholdClassifier()])
def test_nothing_of_a_held_out_subject_reaches_any_fitting_step(model):
    """Whatever a subject's values and label, their fold is given the same input and finds the same rule."""
    x, y = sample(1, n=14)
    for subject in range(14):
        other_x, other_y = x.copy(), y.copy()
        other_x[subject], other_y[subject] = 1e6 * x[subject, ::-1], not y[subject]
        spies = Spy(model), Spy(model)
        scores = all_scores(spies[0], x, y[None], ["nested"])["nested"]
        all_scores(spies[1], other_x, other_y[None], ["nested"])
        fold, other_fold = (spy.fits[-14:][subject] for spy in spies)
        for seen, other in zip(fold, other_fold, strict=True):
            assert_array_equal(seen, other)
        assert_array_equal(fold[0], np.delete(x, subject, axis=0))
        assert scores[0, subject] == pytest.approx(x[subject] @ fold[3][0] - fold[4][0])
    spy = Spy(model)
    pair_auc(spy, x, y, None, 0)
    assert {(len(values), labels.sum()) for values, labels, *_ in spy.fits} == {(12, y.sum() - 1)}


def test_auc_and_pair_validation():
    x, y = sample(2, p=1, effect=0.3)
    x = x.round(1)
    result = evaluate(ThresholdClassifier(), x, y, ["a"])
    scores = result.scores["apparent"]
    assert result.rows[0]["auc"] == pytest.approx(roc_auc_score(y, scores))
    assert result.rows[1]["auc"] == pytest.approx(pair_auc(ThresholdClassifier(), x, y, None, 0))
    areas = [
        roc_auc_score(labels := np.delete(y, i), plain_threshold(rest := np.delete(x[:, 0], i), labels)[0] * rest)
        for i in range(24)
    ]
    assert_allclose(
        [result.rows[1]["auc_training_mean"], result.rows[1]["auc_training_sd"]],
        [np.mean(areas), np.std(areas, ddof=1)],
    )


def test_the_nested_score_is_given_when_nothing_enters():
    x, y = sample(0, p=2, effect=0)
    assert plain_stepwise(x, y) == []
    apparent, loo, nested = restropy.classify(x, y, permutations=9).itertuples()
    assert apparent.note == loo.note == NOTHING_ENTERED
    assert np.isnan([apparent.accuracy, loo.accuracy]).all()
    assert nested.accuracy == (cross_val_predict(StepwiseLDA(), x, y, cv=LeaveOneOut()) == y).mean()
    assert nested.majority_accuracy == 14 / 24


def test_intervals():
    from statsmodels.stats.contingency_tables import mcnemar
    from statsmodels.stats.proportion import proportion_confint

    for hits in (0, 7, 20):
        assert_allclose(wilson_interval(hits, 20), proportion_confint(hits, 20, method="wilson"), atol=1e-12)
        assert_allclose(clopper_pearson_interval(hits, 20), proportion_confint(hits, 20, method="beta"), atol=1e-12)
    # At an AUC of one half the variance is that of the Mann–Whitney statistic, (m + n + 1) / 12mn.
    assert auc_interval(0.5, 400, 400)[1] - 0.5 == pytest.approx(1.96 * np.sqrt(801 / (12 * 400**2)), rel=0.005)
    assert auc_interval(1, 10, 10)[0] < 0.9
    both = np.repeat([[1, 1], [1, 0], [0, 1], [0, 0]], [20, 9, 2, 5], axis=0).astype(bool)
    assert paired_gain(*both.T)["p_mcnemar"] == pytest.approx(mcnemar([[20, 9], [2, 5]]).pvalue)


@needs_shared
def test_known_optimism_on_the_alzheimer_channels():
    features = pd.read_csv(SHARED / "expected/alzheimer-hornero2008/features.tsv", sep="\t").query("site != 'global'")
    wide = features.assign(name=features.measure + " " + features.site).pivot(
        index="subject", columns="name", values="value"
    )
    groups = pd.read_csv(SHARED / "data/alzheimer-eeg/participants.tsv", sep="\t", index_col=0).Group
    scores = restropy.classify(wide, groups[wide.index] == "A").set_index("validation")
    assert wide.shape == (65, 76)
    assert scores.features["loo"] == "mf Fz+specen T5+specen T3+apen F8+lzc O1"
    assert_allclose(scores.accuracy[["loo", "nested"]] * 65, [54, 44])
    predicted = cross_val_predict(StepwiseLDA(), wide, groups[wide.index], cv=LeaveOneOut())
    assert (predicted == groups[wide.index]).sum() == 44


@pytest.mark.parametrize("model", [StepwiseLDA(), ThresholdClassifier()])
def test_scikit_learns_own_checks(model):
    assert {check["status"] for check in check_estimator(model, on_skip=None)} - {"skipped"} == {"passed"}


@pytest.mark.parametrize("model", [STEPWISE, LDA(), ThresholdClassifier()])
def test_the_kernels_equal_the_path_that_any_estimator_takes(model):
    x, y = sample(3, n=14, p=4, effect=2)
    fast, slow = (evaluate(each, x, y, list("abcd"), ["nested"], 12) for each in (model, make_pipeline(model)))
    assert_allclose(fast.scores["nested"], slow.scores["nested"], rtol=1e-9)
    for name in ("auc", "accuracy", "p_permutation"):
        assert fast.rows[0][name] == slow.rows[0][name]


def test_measures_in_a_pipeline():
    random, y = np.random.default_rng(0), np.arange(12) % 2
    x = random.normal(size=(12, 3, 400))
    x[y == 1] = x[y == 1].cumsum(axis=2)
    measures = Measures(["sampen", "mf", "lzc_alpha", "specen_gamma"], sampling_rate=100)
    features = measures.fit_transform(x)
    assert_allclose(features[:, :3], restropy.sample_entropy(x))
    assert_allclose(features[:, 3:6], restropy.median_frequency(*restropy.power_spectrum(x, 100)))
    assert measures.get_feature_names_out(["O1", "O2", "Cz"])[4] == "mf O2"
    assert cross_val_score(make_pipeline(measures, StepwiseLDA()), x, y, cv=3).tolist() == [1, 1, 1]


@pytest.mark.parametrize("method", ["stepwise", "threshold", "lda"])
class TestAwkwardFeatures:
    def test_the_second_of_a_linear_pair_never_enters(self, method):
        for seed in range(20):
            x, y = sample(seed, p=1, effect=0)
            tse = 0.997 + 1e-3 * (x[:, 0] / x.std() + 2 * y)
            assert restropy.classify({"tse": tse, "ed": 1 - tse}, y, method).features[0] == "tse"

    def test_perfect_separation(self, method):
        x, y = sample(0)
        assert restropy.classify(np.c_[y * 2.0, x[:, :2]], y, method).accuracy.tolist() == [1, 1, 1]

    def test_constant_feature(self, method):
        y = np.arange(10) < 5
        scores = restropy.classify({"flat": np.full(10, 0.1)}, y, method, permutations=20)
        assert scores.accuracy.isna().all()
        assert scores.note.notna().all()

    def test_more_features_than_subjects(self, method):
        assert restropy.classify(*sample(0, n=8, p=60), method, permutations=20).accuracy.between(0, 1).all()

    def test_fewer_than_three_in_a_group(self, method):
        with pytest.raises(ValueError, match="at least 3"):
            restropy.classify(np.arange(6.0), [1, 1, 0, 0, 0, 0], method)
