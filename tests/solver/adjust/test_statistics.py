import numpy as np
import pytest
from scipy import stats

from freestation.adjust.core import adjust
from freestation.adjust.distributions import chi_square_limit, f_limit, f_tail, largest_w_limit
from freestation.geometry.similarity import RankDefectError


@pytest.mark.parametrize("freedom", [1, 2, 3, 8, 51, 1997])
def test_chi_square_limit_against_scipy(freedom):
    assert chi_square_limit(freedom) == pytest.approx(stats.chi2.isf(0.003, freedom), rel=1e-9)


@pytest.mark.parametrize("count", [1, 40, 200_000])
def test_the_limit_of_the_largest_w_against_scipy(count):
    assert largest_w_limit(count) == pytest.approx(stats.norm.isf(0.003 / 2 / count), rel=1e-9)


@pytest.mark.parametrize(("numerator", "denominator"), [(2, 1), (2, 6), (3, 5), (3, 2993)])
def test_f_distribution_against_scipy(numerator, denominator):
    assert f_limit(numerator, denominator, 1e-4) == pytest.approx(stats.f.isf(1e-4, numerator, denominator), rel=1e-8)
    assert f_tail(1.7, numerator, denominator) == pytest.approx(stats.f.sf(1.7, numerator, denominator), rel=1e-9)


def test_the_mean_of_n_values_has_the_textbook_statistics():
    adjustment = adjust(np.ones((4, 1)), np.array([1.0, 2.0, 3.0, 6.0]), np.full(4, 2.0))
    assert adjustment.solution == pytest.approx([3.0])
    assert adjustment.cofactor[0, 0] == pytest.approx(1.0)
    assert adjustment.redundancy_numbers == pytest.approx([0.75] * 4)
    assert adjustment.w[3] == pytest.approx(-3 / (2 * 0.75**0.5))
    assert adjustment.detectable[0] == pytest.approx(4.13 * 2 / 0.75**0.5)


def test_dependent_columns_are_a_rank_defect():
    with pytest.raises(RankDefectError):
        adjust(np.array([[1.0, 2.0], [2.0, 4.0], [3.0, 6.0]]), np.ones(3), np.ones(3))
