"""How much of eyes, muscle and heart is in the very signal that is measured."""

import numpy as np

from restropy.arrays import Array
from restropy.preprocess.landmarks import eye_weights, heartbeats, peaks, zones

INDICES = ("eyes", "muscle", "heart")
BLINK_SDS, BLINK_SECONDS, BLINK_GAP = 4, 0.1, 0.6
MUSCLE_HZ, LOWEST_MUSCLE_HZ = (30, 40), 22
MOST_VALUES = 1_500_000
HEART_SECONDS, HEART_COMPONENTS = 40, 12


def nuisance_indices(epochs: Array, rate: float, band: tuple[float, float], directions: Array, is_meg: bool) -> Array:
    """For channels × epochs × samples, in the order of INDICES. NaN for what channels or band cannot show."""
    if not epochs.size:
        return np.full(len(INDICES), np.nan)
    heart = (
        _heart(epochs.reshape(len(epochs), -1)[:, : round(HEART_SECONDS * rate)], rate)
        if is_meg and band[1] >= 20
        else np.nan
    )
    return np.array(
        [
            blinks_a_minute(epochs.reshape(len(epochs), -1), rate, directions),
            _muscle(epochs, rate, band, directions),
            heart,
        ]
    )


def blinks_a_minute(x: Array, rate: float, directions: Array) -> float:
    """Slow deflections at the front that stand far out of their background, which frontal slowing does not."""
    window = np.hanning(2 * round(BLINK_SECONDS * rate) + 1)
    smooth = (np.convolve(trace, window, "same") for trace in eye_weights(directions) @ x)
    return (
        max((len(peaks(trace, BLINK_SDS, round(BLINK_GAP * rate))) for trace in smooth), default=np.nan)
        * 60
        * rate
        / x.shape[1]
    )


def _muscle(epochs: Array, rate: float, band: tuple[float, float], directions: Array) -> float:
    """Fast power on the rim's loudest eighth, where the muscles are, over that on top, in dB."""
    high, masks = min(MUSCLE_HZ[1], band[1]), zones(directions)
    if high - 5 < LOWEST_MUSCLE_HZ or not (masks["rim"].any() and masks["top"].any()):
        return np.nan
    length = min(epochs.shape[2], 2 ** int(rate).bit_length() // 2)
    pieces = epochs[..., : epochs.shape[2] // length * length].reshape(len(epochs), -1, length)
    pieces = pieces[:, :: -(-pieces.size // MOST_VALUES)]
    frequencies = np.fft.rfftfreq(length, 1 / rate)
    inside = (frequencies >= max(high - (MUSCLE_HZ[1] - MUSCLE_HZ[0]), LOWEST_MUSCLE_HZ)) & (frequencies <= high)
    power = (np.abs(np.fft.rfft(pieces * np.hanning(length))[..., inside]) ** 2).sum(axis=2).mean(axis=1)
    rim = np.sort(power[masks["rim"]])
    with np.errstate(all="ignore"):
        return float(10 * np.log10(rim[-max(2, len(rim) // 8) :].mean() / np.median(power[masks["top"]])))


def _heart(x: Array, rate: float) -> float:
    """The peak of the mean heartbeat over the signal's RMS, in %. Zero where no principal component beats."""
    # The change over 20 ms favours a heartbeat's sharp wave over the brain's rhythms.
    lag = max(1, round(0.02 * rate))
    sharp = x[:, lag:] - x[:, :-lag]
    axes = np.linalg.eigh(sharp @ sharp.T)[1][:, -HEART_COMPONENTS:]
    # The direction in which the largest deflections agree brings the beats out of any mix of components.
    components = axes.T @ sharp
    components /= components.std(axis=1, keepdims=True).clip(1e-300)
    sizes = [0.0]
    for weights in np.eye(len(components))[np.argsort(((components**2) ** 2).mean(axis=1))[-3:]]:
        for _ in range(5):
            trace = weights @ components
            weights = components @ (trace**2 * trace) / components.shape[1] - 3 * weights
            weights /= np.linalg.norm(weights)
        beats, is_regular = heartbeats(weights @ components, rate)
        if is_regular:
            around = np.clip(beats[:, np.newaxis] + np.arange(-2 * lag, 3 * lag), 0, x.shape[1] - 1)
            sizes.append(100 * np.sqrt((x[:, around].mean(axis=1) ** 2).mean(axis=0).max() / (x**2).mean()))
    return max(sizes)
