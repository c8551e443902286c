"""hornero2008 and gomez2007 for one subject, as a plain script of MNE and the fastest peers would do them."""

import sys
from time import perf_counter

import mne
import numpy as np
from peers import PEERS
from scipy.signal import periodogram, resample_poly
from scipy.stats import entropy


def kept_epochs(channel, samples):
    epochs = channel[: len(channel) // samples * samples].reshape(-1, samples)
    swings = np.ptp(epochs, axis=1)
    return epochs[swings <= 2 * np.median(swings)]


def global_features(path):
    raw = mne.io.read_raw_fif(path, verbose="error")
    data = raw.get_data()
    data = data[np.ptp(data, axis=1) > 0]
    slow, rate = resample_poly(data - data.mean(axis=1, keepdims=True), 1, 4, axis=1), raw.info["sfreq"] / 4
    rows = []
    hornero, gomez = (mne.filter.filter_data(slow, rate, low, 40, verbose="error") for low in (1.5, 0.5))
    for first, second in zip(hornero, gomez, strict=True):
        epochs = kept_epochs(first, 1695)
        frequencies, power = periodogram(epochs, rate, nfft=2 * 1695 - 1)
        inside = (frequencies >= 1.5) & (frequencies <= 40)
        p = power.mean(axis=0)[inside] / power.mean(axis=0)[inside].sum()
        profile = np.mean([PEERS["multiscale entropy, 8 scales"]["antropy"](x) for x in kept_epochs(second, 1696)], 0)
        rows.append(
            {
                "mf": frequencies[inside][np.searchsorted(p.cumsum(), 0.5)],
                "specen": entropy(p, base=len(p)),
                "apen": np.mean([PEERS["approximate entropy, m = 1"]["NeuroKit2"](x) for x in epochs]),
                "lzc": np.mean([PEERS["Lempel–Ziv complexity"]["lzcomplexity"](x) for x in epochs]),
                "sampen": profile[0],
                "mse_8": profile[7],
            }
        )
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}


if __name__ == "__main__":
    import json

    PEERS["sample entropy, m = 1"]["antropy"](np.sin(np.arange(100.0)))  # compile before the clock starts
    start = perf_counter()
    print(json.dumps({"values": global_features(sys.argv[1]), "seconds": perf_counter() - start}))
