"""What the kernels rest on: their cache, their vector loads, and their stand-ins for NumPy."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from restropy.kernels import fourier, spread

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(2, 200), st.sampled_from([1e-13, 1, 1e9]), st.sampled_from([0, 1e4]))
def test_deviations_are_numpys(seed, n, unit, offset):
    x = unit * np.random.default_rng(seed).normal(offset, size=(3, n))
    assert_allclose(spread.deviations(x), x.std(axis=1, ddof=1), rtol=1e-12)


@pytest.mark.parametrize("n", [2, 15, 16, 17, 48, 50])
@pytest.mark.parametrize(
    ("value", "expected"), [(np.nextafter(0.1, 1), True), (0.1, False), (np.nan, False), (np.inf, False)]
)
def test_one_sample_anywhere_decides_whether_a_row_varies(n, value, expected):
    assert_array_equal(spread.varies(np.where(np.eye(n), value, 0.1)), [expected] * n)


@pytest.mark.parametrize("size", [256, 512, 1024, 8192])
def test_the_transform_is_numpys(size):
    z = np.random.default_rng(size).normal(size=(size, 2, 4))
    expected = np.fft.fft(z[:, 0] + 1j * z[:, 1], axis=0)[fourier.bin_order(size)]
    fourier.transform(z.ravel(), fourier.twiddles(size))
    assert_allclose(z[:, 0] + 1j * z[:, 1], expected, atol=1e-11)


def test_vectors_are_never_loaded_from_a_strided_array():
    with pytest.raises(numba.TypingError, match="contiguous"):
        spread.varies(np.ones((2, 64))[:, ::2])


def test_a_second_process_loads_a_kernel_without_the_compiler(tmp_path):
    """The cache rests on numba's internals, which an upgrade could change."""
    program = (
        "import sys, numpy; from restropy.kernels.spread import varies as f;"
        "print(*f(numpy.array([[1., 3, 5]])), len(f.stats.cache_hits), 'numba.np.arraymath' in sys.modules)"
    )
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True}
    said = [subprocess.check_output([sys.executable, "-c", program], **options).strip() for _ in range(2)]
    assert said == ["True 0 True", "True 1 False"]
