"""What the roots of a fitted ARMA model say about how far to trust it."""

from collections.abc import Sequence

import numpy as np

from course_lib.series.filters import ar_polynomial, inverse_roots, ma_polynomial

NEAR_UNIT = 0.98
NEAR_EACH_OTHER = 0.1


def doubts_about_roots(blocks: Sequence[Sequence[float]]) -> list[str]:
    """`blocks` holds the AR and MA coefficients, then optionally the seasonal ones."""
    doubts = []
    for kind, phi, theta in zip(("", "seasonal "), blocks[::2], blocks[1::2], strict=False):
        ar, ma = inverse_roots(ar_polynomial(phi)), inverse_roots(ma_polynomial(theta))
        if (largest := np.abs(ar).max(initial=0)) > NEAR_UNIT:
            doubts.append(
                f"The {kind}AR part has a root on or near the unit circle (modulus "
                f"{1 / largest:.2f}): the errors may not be stationary, and the standard errors "
                f"are then unreliable. Consider {kind}differencing, or a missing trend or cycle."
            )
        if (largest := np.abs(ma).max(initial=0)) > NEAR_UNIT:
            doubts.append(
                f"The {kind}MA part has a root on or near the unit circle (modulus "
                f"{1 / largest:.2f}), at the edge of invertibility: the series may be "
                "over-differenced, or the order too high."
            )
        if np.abs(np.subtract.outer(ar, ma)).min(initial=np.inf) < NEAR_EACH_OTHER:
            doubts.append(
                f"A root of the {kind}AR part nearly cancels one of the {kind}MA part, so their "
                "coefficients are poorly determined. Compare the model with both orders lowered."
            )
    return doubts
