"""The time-domain measures, against published values, peers and the plain definitions."""

import definitions
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import restropy
from restropy.kernels import followers, order, phrases, templates

NOISE = np.random.RandomState(0).standard_normal(500)
Z = (NOISE - NOISE.mean()) / NOISE.std(ddof=1)
MEASURES = [
    restropy.sample_entropy,
    restropy.approximate_entropy,
    restropy.fuzzy_entropy,
    restropy.multiscale_entropy,
    restropy.lempel_ziv_complexity,
    restropy.permutation_entropy,
    restropy.dispersion_entropy,
    restropy.higuchi_dimension,
]


@st.composite
def signals(draw, shortest=12, longest=400):
    """Noise, drift, rhythms and spikes, often quantised so that many distances tie."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(shortest, longest))
    x = random.normal(size=n)
    shapes = {
        "noise": x,
        "drift": x.cumsum(),
        "rhythm": np.sin(np.arange(n) * random.uniform(0.05, 1)) + draw(st.sampled_from([0, 0.02, 0.5])) * x,
        "spikes": x + 40 * (random.random(n) < 0.01),
    }
    x = shapes[draw(st.sampled_from(sorted(shapes)))]
    step = draw(st.sampled_from([0, 0.1, 0.5, 1]))
    x = np.round(x / step) * step if step else x
    x[0] += x.min() == x.max()
    return x


def test_known_values():
    assert restropy.sample_entropy(np.cos(np.linspace(0, 30, 100)), m=2, tolerance=0.2) == pytest.approx(
        0.2767230586620615, abs=1e-14
    )
    ties = [1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2]
    assert restropy.sample_entropy(ties, m=2, tolerance=2) == pytest.approx(0.4946962418, abs=1e-10)
    assert restropy.sample_entropy(Z) == pytest.approx(1.9587237111, abs=1e-10)
    assert restropy.approximate_entropy(Z) == pytest.approx(1.9996688189, abs=1e-10)
    assert_allclose(restropy.multiscale_entropy(Z, 3, 2, 0.2), [2.2244597379, 1.9034634588, 1.7587531728], atol=1e-10)
    assert restropy.fuzzy_entropy(Z) == pytest.approx(1.3701045316, abs=1e-6)
    assert restropy.lempel_ziv_complexity(Z) == pytest.approx(1.0758941142, abs=1e-10)
    assert restropy.lempel_ziv_complexity([int(bit) for bit in "1001111011000010"]) == 1.5


@pytest.mark.parametrize("m", [1, 2, 3])
def test_entropyhub_agrees(m):
    import EntropyHub

    assert restropy.sample_entropy(Z, m) == pytest.approx(EntropyHub.SampEn(Z, m=m, r=0.25)[0][m], abs=1e-12)
    assert restropy.approximate_entropy(Z, m) == pytest.approx(EntropyHub.ApEn(Z, m=m, r=0.25)[0][m], abs=1e-12)
    assert restropy.fuzzy_entropy(Z, m) == pytest.approx(EntropyHub.FuzzEn(Z, m=m, r=(0.2, 2))[0][m - 1], abs=1e-6)


@given(signals(longest=3000), st.sampled_from([1, 1e9, 1e300]))
def test_sort_order_sorts_whatever_the_range(x, spike):
    x[3] = spike
    indices, ordered = order.sort_order(x)
    assert_array_equal([x[indices], ordered[: len(x)]], [np.sort(x)] * 2)
    assert order.upper_median(x) == np.sort(x)[len(x) // 2]


def check_counts(x, m, tolerance):
    short, long = templates.count_matches(x, float(tolerance), m)
    assert_array_equal(short, definitions.matches(x, m, tolerance))
    assert_array_equal(long, [*definitions.matches(x, m + 1, tolerance), 0])
    pairs = [np.sum(definitions.matches(x[:-1], m, tolerance)), long.sum()]
    rows, tolerances = x[None], np.array([float(tolerance)])
    weights = np.random.default_rng(0).integers(1, 10**6, (2, len(x) + 1)).astype(float)
    for kernels in (templates, followers) if m == 1 else (templates,):
        assert_array_equal(kernels.count_pairs(rows, tolerances, m, 1).ravel() + len(x) - m, pairs)
        sums = kernels.log_match_sums(rows, tolerances, m, weights).ravel()
        assert_array_equal(sums, [weights[0, short].sum(), weights[1, long].sum()])


@given(signals(), st.integers(1, 6), st.sampled_from([0.1, 0.2, 0.3, 0.5, 1, 2]))
def test_counts_and_entropies_equal_the_double_loop(x, m, tolerance):
    check_counts(x, m, tolerance)
    for name in ("sample_entropy", "approximate_entropy"):
        expected = getattr(definitions, name)(x, m, tolerance)
        assert_allclose(getattr(restropy, name)(x, m, tolerance=tolerance), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("n", "m"),
    [
        (1008, 1),
        (1009, 1),
        (1010, 1),
        (993, 2),
        (994, 2),
        (995, 2),
        (2100, 3),
        (700, 32),
        (700, 33),
        (300, 70),
        (3999, 1),
        (4097, 1),
    ],
)
def test_counts_at_the_edges_of_tiles_and_methods(n, m):
    x = np.round(10 * np.sin(np.arange(n) / 3) + np.random.default_rng(n).normal(size=n)) / 10
    check_counts(x, m, 0.3)


@given(signals(shortest=60), st.integers(1, 2))
def test_multiscale_entropy_equals_its_definition(x, m):
    expected = definitions.multiscale_entropy(x, 10, m, 0.2)
    assert_allclose(restropy.multiscale_entropy(x, 10, m, tolerance=0.2), expected, atol=1e-12)


@given(signals(), st.integers(1, 5), st.sampled_from([1, 2, 2, 3, 1.5, 4]), st.sampled_from([0.002, 0.05, 0.2, 1, 30]))
def test_fuzzy_entropy_is_within_a_millionth(x, m, n, r):
    assert_allclose(restropy.fuzzy_entropy(x, m, n, r), definitions.fuzzy_entropy(x, m, n, r), atol=1e-6, rtol=0)


@given(signals(shortest=2, longest=900))
def test_both_phrase_counters_equal_the_definition(x):
    bits = (x >= np.median(x)).astype(np.uint8)
    assert phrases._count_by_windows(bits) == phrases._count_by_automaton(bits) == definitions.phrases(bits)
    assert restropy.lempel_ziv_complexity(x) == pytest.approx(definitions.lempel_ziv_complexity(x))


@pytest.mark.parametrize("m", [1, 2])
def test_long_epoch_overflows_no_counter(m):
    """With three levels and a tolerance below their spacing, templates match when equal, so counting is by tally."""
    x = np.random.default_rng(1).choice(3, size=100_000, p=[0.9, 0.06, 0.04])
    windows = np.lib.stride_tricks.sliding_window_view
    tallies = [np.unique(windows(y, k), axis=0, return_counts=True)[1] for y, k in [(x[:-1], m), (x, m + 1), (x, m)]]
    b, a = ((tally * (tally - 1)).sum() for tally in tallies[:2])
    assert b > 2**32
    assert restropy.sample_entropy(x, m, tolerance=0.5) == pytest.approx(-np.log(a / b), abs=1e-12)
    phi = [(tally / tally.sum() * np.log(tally / tally.sum())).sum() for tally in (tallies[2], tallies[1])]
    assert restropy.approximate_entropy(x, m, tolerance=0.5) == pytest.approx(phi[0] - phi[1], abs=1e-10)


def test_long_epoch_lempel_ziv_and_fuzzy():
    import lzcomplexity

    x = np.random.default_rng(2).normal(size=100_000)
    text = "".join("01"[int(bit)] for bit in x >= np.median(x))
    finished, boundaries = lzcomplexity.factorization(text)
    count = restropy.lempel_ziv_complexity(x) * len(x) / np.log2(len(x))
    assert round(count) in (finished, len(boundaries) - 1)
    # A series of period 7 has 7 distinct templates, so the sums over pairs follow from their tallies.
    periodic = np.resize([0.0, 1, 3, 2, 5, 1, 4], 100_000)
    z, phi = (periodic - periodic.mean()) / periodic.std(ddof=1), []
    for length in (2, 3):
        windows = np.lib.stride_tricks.sliding_window_view(z, length)[: -2 + length - 1 or None]
        distinct, tally = np.unique(windows, axis=0, return_counts=True)
        similarity = np.exp(-(definitions.distances(distinct - distinct.mean(axis=1, keepdims=True)) ** 2) / 0.2)
        phi.append(tally @ similarity @ tally - tally.sum())
    assert restropy.fuzzy_entropy(periodic) == pytest.approx(np.log(phi[0] / phi[1]), abs=1e-6)


@pytest.mark.parametrize("measure", MEASURES)
class TestEveryMeasure:
    @pytest.mark.parametrize(("scale", "offset"), [(1e-13, 0), (1e-6, 0.02), (3000, 0), (1, 1e6)])
    def test_unit_and_offset_do_not_matter(self, measure, scale, offset):
        assert_allclose(measure(Z * scale + offset), measure(Z), atol=1e-6)

    def test_any_array_gives_the_float64_value_and_stays_untouched(self, measure):
        counts = np.round(Z * 9000)
        frozen = counts.copy()
        frozen.flags.writeable = False
        kinds = [counts.astype(kind) for kind in ("i2", "i8", "f4", ">f8", ">i4")]
        for x in [*kinds, np.repeat(counts, 2)[::2], frozen, counts.tolist()]:
            assert_array_equal(measure(x), measure(counts))
            assert_array_equal(x, counts)

    def test_undefined_epochs_are_nan_and_spare_the_others(self, measure):
        x = np.array([Z, np.full(500, 0.1), np.r_[np.nan, Z[1:]], np.r_[Z[1:], np.inf]])
        values = measure(x)
        assert_array_equal(values[0], measure(Z))
        assert np.isnan(values[1:]).all()

    def test_leading_axes_are_kept_on_any_number_of_threads(self, measure):
        x = np.asfortranarray(np.random.default_rng(3).normal(size=(3, 40, 300)))
        one_by_one = [[measure(epoch) for epoch in channel] for channel in x]
        assert_array_equal(measure(x), one_by_one)
        assert_array_equal(measure(x, threads=2), one_by_one)
        assert measure(np.empty((0, 300))).shape[0] == 0

    @pytest.mark.parametrize("x", [[1.0], 3.0, [[1, 2, 3], [1, 2]], ["a"] * 50, Z * 1j])
    def test_unusable_input_is_refused(self, measure, x):
        with pytest.raises(ValueError, match=r"^x "):
            measure(x)


def test_one_epoch_gives_a_float():
    assert type(restropy.sample_entropy(Z)) is float


def test_no_match_is_nan():
    assert np.isnan(restropy.sample_entropy(np.arange(20.0), tolerance=0.1))
    assert np.isnan(restropy.sample_entropy([0, 5, 0, 9, 0, 14], tolerance=0.1))


@pytest.mark.parametrize("measure", MEASURES[:4])
@pytest.mark.parametrize("settings", [{"m": 0}, {"m": 1.5}, {"r": 0}, {"r": -1}, {"r": np.nan}, {"m": 499}])
def test_bad_settings_are_refused(measure, settings):
    with pytest.raises(ValueError, match=r"must be|need at least"):
        measure(Z, **settings)


def test_slope_is_least_squares():
    profile = np.random.default_rng(4).normal(size=8)
    assert restropy.multiscale_slope(profile, 4, 8) == pytest.approx(np.polyfit(range(4, 9), profile[3:], 1)[0])
