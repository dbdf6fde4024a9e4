"""The traced covariances against the law of propagation, written out with whole matrices."""

import numpy as np
import pytest

from freestation.survey.measured.covariance import Covariance, SharedCovariance, difference_covariance


@pytest.mark.parametrize("seed", range(3))
def test_a_shared_covariance_is_correlated_with_its_chain_with_side_branches_and_with_later_values(seed):
    rng, count, shared = np.random.default_rng(seed), 16, (9, 13)
    # Each value is its row of `by_noise` times independent errors of unit variance.
    values, by_noise = [], []
    for index in range(count):
        chosen = rng.integers(index, size=2).tolist() if index > 1 else []
        jacobians = rng.normal(size=(len(chosen), 2, 2))
        terms = [(jacobian, values[source]) for jacobian, source in zip(jacobians, chosen, strict=True)]
        root, row = rng.normal(size=(2, 2)) * (index not in shared), np.zeros((2, 2 * count))
        row[:, 2 * index : 2 * index + 2] = root
        by_noise.append(row + sum(each @ by_noise[source] for each, source in zip(jacobians, chosen, strict=True)))
        values.append(SharedCovariance(terms) if index in shared else Covariance(root @ root.T, terms))
    for first, second in np.ndindex(count, count):
        difference = by_noise[first] - by_noise[second]
        expected = difference @ difference.T
        assert difference_covariance(values[first], values[second]) == pytest.approx(expected, rel=1e-9, abs=1e-9)
