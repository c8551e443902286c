"""The spectrum and its measures, against their definitions."""

import definitions
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import periodogram
from scipy.stats import entropy

import restropy
from restropy.measures.mean_spectrum import mean_power_spectrum

SHAPES = {
    restropy.spectral_entropy: (1, 0),
    restropy.tsallis_entropy: (1, 0),
    restropy.renyi_entropy: (1, 0),
    restropy.euclidean_disequilibrium: (0, 1),
    restropy.wootters_disequilibrium: (0, 1),
}
seeds = st.integers(0, 2**32)


@given(seeds, st.integers(30, 600))
def test_spectrum_is_the_transform_of_the_autocorrelation(seed, n):
    epochs = np.random.default_rng(seed).normal(size=(3, n)) + 5
    frequencies, power = restropy.power_spectrum(epochs, 100, (1.5, 40))
    expected_frequencies, expected = definitions.spectrum(epochs[0], 100, (1.5, 40))
    assert_allclose(frequencies, expected_frequencies)
    assert_allclose(power[0] / power[0].sum(), expected, atol=1e-12)
    axis, density = periodogram(epochs, 100, nfft=2 * n - 1)
    assert_allclose(power, density[:, np.isin(axis.round(9), frequencies.round(9))], atol=1e-12)
    means = mean_power_spectrum(epochs, np.array([2, 0, 1]), 100, (1.5, 40))[1]
    assert_allclose(means, [power[:2].mean(axis=0), power[0] * np.nan, power[2]], atol=1e-12)


@given(seeds, st.integers(2, 200), st.sampled_from([1e-26, 1, 1e9]))
def test_measures_equal_their_formulas_in_any_unit(seed, bins, unit):
    p = np.random.default_rng(seed).dirichlet(np.ones(bins))
    power = p * unit
    assert restropy.spectral_entropy(power) == pytest.approx(entropy(p, base=bins))
    assert restropy.tsallis_entropy(power) == pytest.approx((1 - sum(p**2)) / (1 - 1 / bins))
    assert restropy.renyi_entropy(power) == pytest.approx(np.log(sum(p**3.5)) / (-2.5 * np.log(bins)))
    assert restropy.tsallis_entropy(power) + restropy.euclidean_disequilibrium(power) == pytest.approx(1)
    assert restropy.wootters_disequilibrium(power) == pytest.approx(
        np.arccos(sum(np.sqrt(p / bins))) / np.arccos(bins**-0.5)
    )
    assert restropy.median_frequency(np.arange(bins), power) == next(k for k in range(bins) if sum(p[: k + 1]) >= 0.5)
    for measure in (restropy.tsallis_entropy, restropy.renyi_entropy):
        assert_allclose([measure(power, 1), measure(power, 1 + 1e-7)], entropy(p, base=bins), atol=1e-5)


@pytest.mark.parametrize("measure", SHAPES)
def test_flat_and_single_bin_spectra_are_the_ends_of_the_scale(measure):
    assert_allclose([measure(np.ones(8)), measure([0, 0, 3, 0])], SHAPES[measure], atol=1e-7)


@pytest.mark.parametrize("epoch", [np.full(500, 0.1), np.r_[np.nan, np.arange(499.0)]])
def test_constant_and_broken_epochs_are_nan(epoch):
    frequencies, power = restropy.power_spectrum(epoch, 100, (1, 40))
    by_frequency = (restropy.median_frequency, restropy.alpha_theta_ratio, restropy.peak_alpha_frequency)
    assert np.isnan([*(shape(power) for shape in SHAPES), *(f(frequencies, power) for f in by_frequency)]).all()


def test_markers_of_slowing_on_known_tones():
    time = np.arange(4000) / 200
    frequencies, power = restropy.power_spectrum(
        np.sin(2 * np.pi * 5 * time) + 2 * np.sin(2 * np.pi * 10.5 * time), 200, (1, 40)
    )
    assert restropy.relative_power(frequencies, power, (8, 13)) == pytest.approx(0.8, abs=0.01)
    assert restropy.alpha_theta_ratio(frequencies, power) == pytest.approx(4, rel=0.02)
    assert restropy.peak_alpha_frequency(frequencies, power) == pytest.approx(10.5, abs=0.03)
    assert np.isnan(restropy.peak_alpha_frequency(frequencies, 1 / frequencies))


def test_band_past_nyquist_is_refused():
    with pytest.raises(ValueError, match="within 0–50 Hz"):
        restropy.power_spectrum(np.arange(100.0), 100, (1, 70))
