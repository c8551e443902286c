"""95% intervals for rates and areas under the ROC curve."""

import math

Z = 1.959963984540054


def wilson_interval(hits: float, n: int) -> tuple[float, float]:
    if n == 0:
        return math.nan, math.nan
    centre, margin = hits + Z**2 / 2, Z * math.sqrt(hits * (n - hits) / n + Z**2 / 4)
    low, high = (centre - margin) / (n + Z**2), (centre + margin) / (n + Z**2)
    return 0.0 if hits == 0 else low, 1.0 if hits == n else high


def clopper_pearson_interval(hits: float, n: int) -> tuple[float, float]:
    from scipy.special import betaincinv

    low = betaincinv(hits, n - hits + 1, 0.025) if hits else 0.0
    return low, betaincinv(hits + 1, n - hits, 0.975) if hits < n else 1.0


def auc_interval(auc: float, patients: int, controls: int) -> tuple[float, float]:
    """Newcombe's (2006) score interval, which stays sensible for small groups and at an AUC of 1."""
    if math.isnan(auc):
        return math.nan, math.nan
    bounds = []
    for outside in (0.0, 1.0):
        inside = auc
        for _ in range(50):
            theta = (inside + outside) / 2
            spread = 1 + ((patients + controls) / 2 - 1) * ((1 - theta) / (2 - theta) + theta / (1 + theta))
            is_plausible = (theta - auc) ** 2 <= Z**2 * theta * (1 - theta) * spread / (patients * controls)
            inside, outside = (theta, outside) if is_plausible else (inside, theta)
        bounds.append(inside)
    return bounds[0], bounds[1]
