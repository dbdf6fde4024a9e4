"""Tail probabilities and quantiles, written out so that the offline download needs no SciPy."""

import math
from collections.abc import Callable
from functools import lru_cache

# The chance that the global test fails a clean adjustment.
ALPHA = 0.003
# The two-sided normal quantile at α = 0.001, the limit of the w-test.
W_LIMIT = 3.29


def chi_square_tail(value: float, freedom: int) -> float:
    """P(χ² > value), by the finite series that holds for whole degrees of freedom."""
    if value <= 0:
        return 1.0
    if not math.isfinite(value):
        return 0.0
    half = value / 2
    odd = freedom % 2
    # The terms are a Poisson distribution's. Those over ten of its sigmas from the largest add nothing.
    largest, width = min(int(half), freedom // 2), 40 + 10 * math.isqrt(int(half))
    steps = range(max(largest - width, 0), min(largest + width, freedom // 2))
    powers = (step + odd / 2 for step in steps)
    terms = sum(math.exp(power * math.log(half) - half - math.lgamma(power + 1)) for power in powers)
    return min(1.0, terms + (math.erfc(math.sqrt(half)) if odd else 0.0))


@lru_cache(maxsize=256)
def chi_square_limit(freedom: int, alpha: float = ALPHA) -> float:
    """The value that χ² exceeds with probability alpha."""
    return _upper_quantile(lambda value: chi_square_tail(value, freedom), alpha)


def largest_w_limit(count: int) -> float:
    """The |w| that any of so many observations exceeds with probability ALPHA, by Bonferroni's bound."""
    return math.sqrt(chi_square_limit(1, ALPHA / count))


def f_tail(value: float, numerator: int, denominator: int) -> float:
    """P(F > value), as a regularised incomplete beta function."""
    if value <= 0:
        return 1.0
    return _incomplete_beta(denominator / (denominator + numerator * value), denominator / 2, numerator / 2)


@lru_cache(maxsize=256)
def f_limit(numerator: int, denominator: int, alpha: float) -> float:
    """The value that F exceeds with probability alpha."""
    return _upper_quantile(lambda value: f_tail(value, numerator, denominator), alpha)


def _incomplete_beta(x: float, a: float, b: float) -> float:
    """The continued fraction of DLMF 8.17.22, summed from its far end."""
    if not 0 < x < 1:
        return x
    if x > (a + 1) / (a + b + 2):
        return 1 - _incomplete_beta(1 - x, b, a)
    fraction = 1.0
    # It needs about √max(a, b) terms.
    for m in range(40 + 2 * math.isqrt(int(max(a, b))), -1, -1):
        fraction = 1 - (a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)) / fraction
        if m:
            fraction = 1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / fraction
    beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - beta) / (a * fraction)


def _upper_quantile(tail: Callable[[float], float], alpha: float) -> float:
    """Where a falling tail probability reaches alpha, by bisection."""
    low, high = 0.0, 1.0
    while tail(high) > alpha:
        low, high = high, high * 2
    while high - low > 1e-12 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if tail(middle) > alpha else (low, middle)
    return high


def w_limit(count: int) -> float:
    """The limit that all of so many clean observations together exceed with the global test's chance."""
    return max(W_LIMIT, largest_w_limit(max(count, 1)))
