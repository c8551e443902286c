"""Find dead channels and flat, clipped and non-finite spans on the raw samples: filtered, they look like signal."""

import numpy as np

from restropy.arrays import Array

FLAT_SECONDS = 0.25
FEWEST_FLAT_SAMPLES = 8
CLIPPED_SECONDS = 0.02
FEWEST_CLIPPED_SAMPLES = 5
MERGE_SECONDS = 0.05
FAINTEST_CHANNEL = 0.01
Span = tuple[int, int, str]


def channel_defects(x: Array, rate: float) -> list[Span]:
    """(start, stop, reason) for each damaged span of one channel, whose samples may be of any type."""
    spans: list[Span] = []
    lowest, highest = x.min(), x.max()
    if not (np.isfinite(lowest) and np.isfinite(highest)):
        finite = np.isfinite(x)
        spans += _runs(np.flatnonzero(~finite), 1, 1, "non-finite")
        if not finite.any():
            return spans
        lowest, highest = x[finite].min(), x[finite].max()
    shortest = max(FEWEST_FLAT_SAMPLES, round(FLAT_SECONDS * rate))
    # Most channels are sound, and a few of their samples show it: a flat span holds eight of these in a row.
    probes = x[:: shortest // 8]
    if b"\1" * 7 in (probes[1:] == probes[:-1]).tobytes():
        repeats = _runs(np.flatnonzero(x[1:] == x[:-1]), 1, shortest - 1, "flat")
        spans += [(start, stop + 1, reason) for start, stop, reason in repeats]
    for rail, inwards in ((lowest, 1), (highest, -1)) if highest > lowest else ():
        if np.count_nonzero(x == rail) >= max(FEWEST_CLIPPED_SAMPLES, CLIPPED_SECONDS * rate):
            # A coarsely quantised signal also repeats its extreme, but only a clipped one piles up there.
            at_rail, others = np.flatnonzero(x == rail), x[(x != rail) & np.isfinite(x)].astype(float) * inwards
            if len(at_rail) > 2 * np.count_nonzero(others == others.min()):
                spans += _runs(at_rail, max(1, round(MERGE_SECONDS * rate)), 1, "clipped")
    return spans


def _runs(samples: Array, widest_gap: int, shortest: int, reason: str) -> list[Span]:
    if len(samples) < shortest:
        return []
    breaks = np.flatnonzero(np.diff(samples) > widest_gap)
    starts, stops = samples[np.r_[0, breaks + 1]], samples[np.r_[breaks, -1]] + 1
    long_enough = stops - starts >= shortest
    return [
        (int(start), int(stop), reason) for start, stop in zip(starts[long_enough], stops[long_enough], strict=True)
    ]


def activity(x: Array) -> float:
    """The typical step between samples, which no offset or drift changes."""
    stride = 1 + len(x) // 5000
    steps = np.abs(x[1::stride].astype(float) - x[:-1:stride])
    steps = steps[np.isfinite(steps)]
    return float(steps.mean()) if len(steps) else 0.0


def dead_channels(defects: list[list[Span]], activities: list[float], n_samples: int) -> list[bool]:
    """Dead: without signal for 90% of the time, or for half of it more than the typical channel, or barely moving."""
    lost = np.array([sum(stop - start for start, stop, why in spans if why != "clipped") for spans in defects])
    faint = np.array(activities) < FAINTEST_CHANNEL * np.median(activities)
    return ((lost >= 0.9 * n_samples) | (lost - np.median(lost) > 0.5 * n_samples) | faint).tolist()
