"""The time of the permutation test on one core: 1,000 shuffles of 65 subjects, selection included."""

from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits
from timing import machine

import restropy

if __name__ == "__main__":
    print(machine())
    is_patient = np.arange(65) < 36
    with threadpool_limits(1):
        for features in (4, 76):
            x = np.random.default_rng(0).normal(size=(65, features)) + np.outer(is_patient, np.arange(features) < 2)
            restropy.classify(x, is_patient)  # compiles
            start = perf_counter()
            restropy.classify(x, is_patient, permutations=1000)
            print(f"Stepwise LDA on {features} features, all three validations: {perf_counter() - start:.1f} s")
