"""restropy's kernels against their peers, side by side on one core and on real epochs.

python benchmarks/kernels.py [RECORDING ...]
"""

import os

os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"], "1"))

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import sha256
from pathlib import Path
from time import perf_counter

import numpy as np
from peers import PEERS
from scipy.signal import hilbert
from timing import machine, print_table

import restropy
from restropy.preprocess.filters import band_pass, downsample
from restropy.preprocess.rates import reached_rate

REAL = Path(__file__).parents[2] / "shared/data/formats/eegmat/Subject00_2.edf"
ROUNDS = 7
PEER_EPOCHS = 8
OURS = {
    "sample entropy, m = 1": (restropy.sample_entropy, 1696),
    "sample entropy, m = 2": (partial(restropy.sample_entropy, m=2), 1696),
    "approximate entropy, m = 1": (restropy.approximate_entropy, 1696),
    "multiscale entropy, 8 scales": (restropy.multiscale_entropy, 1696),
    "fuzzy entropy, m = 2, n = 2": (restropy.fuzzy_entropy, 848),
    "Lempel–Ziv complexity": (restropy.lempel_ziv_complexity, 1696),
    "permutation entropy": (restropy.permutation_entropy, 1696),
    "dispersion entropy": (restropy.dispersion_entropy, 1696),
    "Higuchi's dimension": (restropy.higuchi_dimension, 1696),
    "aecc, 148 channels": (restropy.envelope_correlation, 1696),
    "pli, 148 channels": (restropy.phase_lag_index, 1696),
}


def filtered(path):
    recording = restropy.read_recording(path)
    slow = downsample(recording.data, recording.sampling_rate, 169.55, 40)
    return band_pass(slow, reached_rate(recording.sampling_rate, 169.55), (0.5, 40))


def epochs_of(signals, n):
    return np.concatenate([x[:, : x.shape[1] // n * n].reshape(-1, n) for x in signals])


def as_helmets(epochs, count):
    """Analytic epochs of 148 channels, each a real epoch shifted in time."""
    rows = [np.roll(epochs[k % len(epochs)], 7 * k) for k in range(148 * count)]
    return hilbert(rows).reshape(count, 148, -1)


def seconds(call):
    start = perf_counter()
    call()
    return perf_counter() - start


def against_peers(signals):
    rows, others = [], []
    for name, (ours, n) in OURS.items():
        epochs = as_helmets(epochs_of(signals, n), 2) if "channels" in name else epochs_of(signals, n)
        few = epochs[:: -(-len(epochs) // PEER_EPOCHS)].copy()
        expected, same = ours(few), {}
        for peer, function in PEERS[name].items():
            try:
                error = np.nanmax(np.abs(np.array([function(x) for x in few]) - expected))
            except (ValueError, AssertionError):
                others.append([name, peer, "refuses these settings"])
                continue
            if error <= (1e-6 if "fuzzy" in name else 1e-9):
                same[peer] = function
            else:
                others.append([name, peer, f"another quantity: differs by {error:.1g}"])
        if not same:
            sys.exit(f"No peer agrees on {name}.")
        # Taking turns keeps the ratios right while the machine's speed drifts.
        times = {who: [] for who in ("batch", "single", *same)}
        for _ in range(ROUNDS):
            times["batch"].append(seconds(partial(ours, epochs)) / len(epochs))
            for who, function in {"single": ours, **same}.items():
                times[who].append(seconds(lambda f=function, xs=few: [f(x) for x in xs]) / len(few))
        fastest = min(same, key=lambda peer: np.median(times[peer]))
        ratios = [np.median(np.divide(times[fastest], times[who])) for who in ("batch", "single")]
        ours_ms, peer_ms = (1e3 * np.median(times[who]) for who in ("batch", fastest))
        rows.append([name, n, f"{ours_ms:.3f}", f"{fastest} {peer_ms:.2f}", *(f"{ratio:.1f}×" for ratio in ratios)])
    print_table(["Measure", "N", "restropy, ms", "Fastest equal peer, ms", "Ratio", "One epoch per call"], rows)
    print_table(["Measure", "Peer", "Why it is not compared"], others)


def scaling(signals):
    series, rows = np.concatenate([x.ravel() for x in signals]), []
    for n in (1000, 3000, 10_000, 30_000, 100_000):
        epochs = np.resize(series, (max(1, len(series) // n), n))
        row = [f"{n:,}"]
        for measure in (restropy.sample_entropy, restropy.approximate_entropy):
            each = np.median([seconds(partial(measure, epochs)) for _ in range(ROUNDS)]) / len(epochs)
            row += [f"{1e3 * each:.3f}", f"{1e9 * each / (n * np.log2(n)):.1f}"]
        rows.append(row)
    print_table(["N", "Sample entropy, ms", "ns per N log₂ N", "Approximate entropy, ms", "ns per N log₂ N"], rows)


def hashing(threads):
    """It needs no interpreter lock and no memory, so it shows what a second core is worth just now."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(sha256, [bytes(2**20)] * 300))


def two_threads(signals):
    calls = {}
    for name, (ours, n) in OURS.items():
        epochs = np.resize(epochs_of(signals, n), (4440, n))
        calls[name] = partial(ours, as_helmets(epochs, 30) if "channels" in name else epochs)
    calls["control: SHA-256"] = hashing
    # In turns, since a shared host takes a core away for seconds, which would span all rounds of one kernel.
    gains = [
        [seconds(partial(call, threads=1)) / seconds(partial(call, threads=2)) for call in calls.values()]
        for _ in range(3 * ROUNDS)
    ]
    rows = [[name, f"{gain:.2f}×"] for name, gain in zip(calls, np.median(gains, axis=0), strict=True)]
    print_table(["4,440 epochs", "Two threads against one"], rows)


if __name__ == "__main__":
    paths = sys.argv[1:] or [REAL]
    if not all(Path(path).exists() for path in paths):
        sys.exit("Name one or more real recordings, of at least 170 Hz and 20 s.")
    print(machine(), end="\n\n")
    recordings = [filtered(path) for path in paths]
    for benchmark in (against_peers, scaling, two_threads):
        benchmark(recordings)
