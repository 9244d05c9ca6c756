"""How the benchmarks print a noisy figure."""

import numpy as np


def spread(values: np.ndarray, digits: int) -> str:
    """The median, and the quartiles."""
    low, middle, high = np.percentile(values, [25, 50, 75])
    return f"{middle:.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"
