"""How exactly a model's numbers are taken, and what is said about their noise."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ._arrays import count
from ._errors import NoiseWarning, warn

#: A tolerance that forgives more than denoising does, and suits numbers of six digits.
_HAIR = 1e-5


class Precision(NamedTuple):
    """The arguments of these names of `Model`."""

    digits: int | None = None
    denoise: bool = False
    tolerance: float = 0.0

    @staticmethod
    def of(digits: int | None, denoise: bool, tolerance: float | None) -> "Precision":
        """Checks what the caller gave."""
        if digits is not None and not 1 <= count(digits, "digits") <= 17:
            raise ValueError(f"digits must be from 1 to 17, not {digits}")
        if not 0 <= (tolerance or 0) < 1:
            raise ValueError(f"the tolerance must be at least 0 and below 1, not {tolerance}")
        return Precision(
            None if digits is None else int(digits), bool(denoise), float(tolerance or 0)
        )

    @staticmethod
    def split(given: Mapping[str, Any]) -> tuple["Precision", dict[str, Any]]:
        """Takes it out of the options of a stand-in for another solver, which forgives noise."""
        rest = dict(given)
        digits, tolerance = rest.pop("digits", None), rest.pop("tolerance", None)
        return Precision.of(digits, rest.pop("denoise", True), tolerance), rest

    @property
    def is_exact(self) -> bool:
        """Whether the caller asked for nothing, and so should hear of noise."""
        return self == Precision()

    def hint(self, denoises: bool, tolerance: float) -> str | None:
        """Names the option that makes a model feasible, given what it needs on top of this.

        It never names what the caller has given: a tolerance of a hair or more gets no hint.
        """
        if denoises and not self.denoise and not self.tolerance:
            return "it is infeasible only by float noise, which denoise=True forgives"
        needed = _HAIR if denoises else tolerance
        if self.tolerance >= needed:
            return None
        if self.tolerance:
            # The model was tried with both, and twice the larger covers their sum.
            remedy = f"a tolerance raised to {2 * needed:g}"
        else:
            remedy = f"tolerance={needed:g}"
        return f"it is infeasible only by a hair, which {remedy} forgives"


def warn_of_noise(sentence: str) -> None:
    """Adds the remedy to the native half's sentence."""
    warn(f"{sentence}; pass denoise=True to forgive such noise", NoiseWarning)
