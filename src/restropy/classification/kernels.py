"""Fit one training set under many labellings at once, which is what makes permutation tests affordable."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel

RIDGE = 1e-12  # of a feature's total variance: gives a perfectly separating feature a finite weight
CLEARLY_MORE = 1 + 1e-9  # of two features in an exact linear relation, rounding must not favour the second


@kernel
def best_thresholds(values: Array, order: Array, labels: Array) -> tuple[Array, Array]:
    """Direction and threshold for each labelling; `order` sorts the finite values. NaN if nothing can be split."""
    directions, thresholds = np.zeros(len(labels)), np.full(len(labels), np.nan)
    for row in range(len(labels)):
        is_patient = labels[row]
        patients, patient_sum, whole_sum = 0, 0.0, 0.0
        for subject in order:
            patients += is_patient[subject]
            patient_sum += values[subject] * is_patient[subject]
            whole_sum += values[subject]
        controls = len(order) - patients
        if patients == 0 or controls == 0:
            continue
        higher = patient_sum / patients > (whole_sum - patient_sum) / controls
        directions[row] = 1.0 if higher else -1.0
        best, patients_below = (len(order) + 1, 0, 0), 0
        for rank in range(len(order) - 1):
            patients_below += is_patient[order[rank]]
            controls_below = rank + 1 - patients_below
            missed = patients_below if higher else patients - patients_below
            alarms = controls - controls_below if higher else controls_below
            below, above = values[order[rank]], values[order[rank + 1]]
            if missed + alarms <= best[0] and below < above:
                # Fewest errors, then nearest the ROC's corner, then most sensitive: all in whole numbers.
                candidate = (missed + alarms, (missed * controls) ** 2 + (alarms * patients) ** 2, missed)
                if candidate < best:
                    best, thresholds[row] = candidate, (below + above) / 2
    return directions, thresholds


@kernel
def discriminants(
    scatter: Array, gaps: Array, balances: Array, n: int, allowed: Array, limits: Array, must_choose: bool, steps: Array
) -> Array:
    """Stepwise LDA for each labelling. Returns the weights, zero for features that are not in the model.

    `scatter` is the total scatter matrix, which labels do not change. With the gap d between the group means and the
    balance c = n₁n₀/n, the within-group scatter is W = scatter - c d dᵀ, and Wilks' lambda is 1 / (1 + c dᵀW⁻¹d).
    Entering or removing a feature is a rank-one update of the regressions on the features in the model.

    `limits` are F to enter, F to remove and the tolerance; with both F at -1 it is a plain LDA on what is `allowed`.
    `steps` receives (feature, +1 or -1, F, lambda) for the first labelling.
    """
    f_enter, f_remove, tolerance = limits[0], limits[1], limits[2]
    p = len(scatter)
    most = min(p, max(n - 3, 1))
    weights = np.zeros((len(gaps), p))
    chosen, beta = np.empty(most, np.int64), np.empty(most)
    slopes, inverse = np.empty((most, p)), np.empty((most, most))  # W_SS⁻¹ W_S· and W_SS⁻¹
    floor, variance, gap, new = np.empty(p), np.empty(p), np.empty(p), np.empty(p)
    for row in range(len(gaps)):
        d, c = gaps[row], balances[row]
        for j in range(p):
            variance[j], gap[j] = max(scatter[j, j] - c * d[j] * d[j], 0.0) + RIDGE, d[j]
            floor[j] = tolerance * variance[j] if allowed[row, j] and scatter[j, j] > 0 else np.inf
        k, distance = np.int64(0), 0.0  # a literal would have the helpers compiled twice
        for step in range(len(steps)):
            weakest, loss = np.int64(-1), np.inf
            for i in range(k):
                if beta[i] ** 2 / inverse[i, i] < loss:
                    weakest, loss = np.int64(i), beta[i] ** 2 / inverse[i, i]
            f = (n - 1 - k) * c * loss / (1 + c * (distance - loss))
            if k > 1 and f <= f_remove:
                feature, action = chosen[weakest], -1
                distance -= loss
                k = _remove(weakest, k, chosen, beta, slopes, inverse, variance, gap)
            else:
                feature, gain, action = np.int64(-1), -1.0, 1
                for j in range(p):
                    if variance[j] >= floor[j] and gap[j] ** 2 > CLEARLY_MORE * gain * variance[j]:
                        feature, gain = np.int64(j), gap[j] ** 2 / variance[j]
                f = (n - 2 - k) * c * gain / (1 + c * distance)
                if feature < 0 or k == most or (f < f_enter and not (must_choose and k == 0)):
                    break
                for j in range(p):
                    new[j] = scatter[feature, j] - c * d[feature] * d[j]
                for i in range(k):
                    covariance = scatter[feature, chosen[i]] - c * d[feature] * d[chosen[i]]
                    for j in range(p):
                        new[j] -= covariance * slopes[i, j]
                distance += gain
                k = _enter(feature, k, chosen, beta, slopes, inverse, variance, gap, new)
            if row == 0:
                steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3] = (
                    feature,
                    action,
                    f,
                    1 / (1 + c * distance),
                )
            if action == 1 and f < f_enter:
                break
        for i in range(k):
            weights[row, chosen[i]] = beta[i] * (n - 2)
    return weights


@kernel
def _enter(
    feature: int,
    k: int,
    chosen: Array,
    beta: Array,
    slopes: Array,
    inverse: Array,
    variance: Array,
    gap: Array,
    new: Array,
) -> int:
    """`new` is the feature's covariance with every other, given the model."""
    own = variance[feature]
    new[feature] = own
    chosen[k], beta[k], inverse[k, k] = feature, gap[feature] / own, 1 / own
    for j in range(len(new)):
        slopes[k, j] = new[j] / own
        variance[j] -= new[j] * slopes[k, j]
        gap[j] -= new[j] * beta[k]
    for i in range(k):
        inverse[i, k] = inverse[k, i] = -slopes[i, feature] / own
    for i in range(k):
        slope = slopes[i, feature]
        beta[i] -= slope * beta[k]
        for other in range(k):
            inverse[i, other] -= slope * inverse[k, other]
        for j in range(len(new)):
            slopes[i, j] -= slope * slopes[k, j]
    return k + 1


@kernel
def _remove(
    out: int, k: int, chosen: Array, beta: Array, slopes: Array, inverse: Array, variance: Array, gap: Array
) -> int:
    pivot = inverse[out, out]
    for j in range(len(gap)):
        variance[j] += slopes[out, j] ** 2 / pivot
        gap[j] += slopes[out, j] * beta[out] / pivot
    for i in range(k):
        if i != out:
            share = inverse[i, out] / pivot
            beta[i] -= share * beta[out]
            for j in range(len(gap)):
                slopes[i, j] -= share * slopes[out, j]
            for other in range(k):
                inverse[i, other] -= share * inverse[out, other]
    last = k - 1
    chosen[out], beta[out] = chosen[last], beta[last]
    for j in range(len(gap)):
        slopes[out, j] = slopes[last, j]
    for i in range(k):
        inverse[out, i] = inverse[last, i]
    for i in range(k):
        inverse[i, out] = inverse[i, last]
    return last
