"""Choose the analysis rate, and the whole-number ratio that reaches it."""

from collections.abc import Collection
from fractions import Fraction

SAME_RATE = 1e-3


def is_same_rate(rate: float, other: float) -> bool:
    return abs(rate / other - 1) <= SAME_RATE


def resampling_ratio(rate: float, target: float) -> Fraction:
    """New samples per old one: 1/k where the rates are within 0.1% of that. Never above 1."""
    factor = max(1, round(rate / target))
    if rate < target or is_same_rate(rate / target, factor):
        return Fraction(1, factor)
    return 1 / Fraction(rate / target).limit_denominator(400)


def reached_rate(rate: float, target: float) -> float:
    return rate * float(resampling_ratio(rate, target))


def target_rate(protocol_rate: float, recorded: Collection[float]) -> float:
    """Entropy depends on the rate, so a slow recording takes the whole study down to its own."""
    lowest = min(recorded)
    return protocol_rate if lowest > protocol_rate or is_same_rate(lowest, protocol_rate) else lowest


def epoch_samples(seconds: float, paper_samples: int | None, paper_rate: float, rate: float) -> int:
    if paper_samples and is_same_rate(rate, paper_rate) and abs(paper_samples - seconds * paper_rate) <= 2:
        return paper_samples
    return round(seconds * rate)
