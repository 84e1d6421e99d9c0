"""Checking numbers, worked out on paper or measured in an experiment."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vrlib.exercises.attempt import as_floats, describe, is_blank
from vrlib.exercises.feedback import Feedback, Mistake, Status

__all__ = ["Between", "NumberCheck", "measured", "measured_variance_ratio"]

_ROUNDING = 0.005  # the most that rounding to three significant figures can change a number
_SIGMAS = 5  # normal tails hold 6e-7, which leaves room for skew and for several figures


@dataclass(frozen=True)
class Between:
    """The range in which a measured figure is accepted."""

    low: float
    high: float

    def map(self, monotone: Callable[[float], float]) -> "Between":
        """The same range on another scale, such as a percentage."""
        return Between(*sorted([monotone(self.low), monotone(self.high)]))


def measured(value: float, std_error: float) -> Between:
    """Where a nearly normal measurement falls, given its standard error from theory."""
    return Between(value - _SIGMAS * std_error, value + _SIGMAS * std_error)


def measured_variance_ratio(ratio: float, times: int, kurtosis: float = 0) -> Between:
    """Where the ratio of two sample variances falls, each taken over `times` replications.

    `kurtosis` bounds the excess kurtosis of one replication. Logs remove the ratio's skew.
    """
    # The log of a normal sample variance has variance ψ′((times − 1)/2), nearly 2/(times − 2).
    std_error = math.sqrt(2 * (2 / (times - 2) + kurtosis / times))
    return measured(math.log(ratio), std_error).map(math.exp)


@dataclass(frozen=True, repr=False)
class NumberCheck:
    """Checks one number or several, given in the order of `expected`.

    A mistake's answer is a number or range, or a tuple of them in which `...` matches anything.
    """

    expected: Mapping[str, float | Between]
    praise: str
    mistakes: Sequence[Mistake] = ()

    def __call__(self, *answers: Any) -> Feedback:
        names = [f"`{name}`" for name in self.expected]
        if len(answers) == 1 and len(names) > 1:  # they may come packed in a tuple or an array
            packed = answers[0] if isinstance(answers[0], tuple | list) else as_floats(answers[0])
            answers = answers if packed is None else tuple(packed)
        if is_blank(answers):
            gaps = [name for name, answer in zip(names, answers, strict=False) if is_blank(answer)]
            gaps = gaps if len(answers) == len(names) else names
            return Feedback(Status.NOT_ATTEMPTED, f"Give a value for {' and '.join(gaps)}.")
        if len(answers) != len(names):
            return Feedback(Status.WRONG, f"Pass exactly this, in order: {', '.join(names)}.")

        values = []
        for name, answer in zip(names, answers, strict=True):
            floats = as_floats(answer)
            if floats is None or floats.size != 1:
                return Feedback(Status.WRONG, f"{name} must be one number, not {describe(answer)}.")
            if math.isnan(floats[0]):
                return Feedback(Status.WRONG, f"{name} is NaN. Look for 0/0 or a negative root.")
            values.append(float(floats[0]))
        return self._judge(names, values)

    def _judge(self, names: list[str], values: list[float]) -> Feedback:
        targets = list(self.expected.values())
        if all(map(_fits, values, targets)):
            return Feedback(Status.RIGHT, self.praise)
        for mistake in self.mistakes:
            for wrong in mistake.answers:
                pairs = zip(values, wrong if isinstance(wrong, tuple) else [wrong], strict=True)
                if all(_fits(value, target) for value, target in pairs):
                    return mistake.feedback
        return Feedback(Status.WRONG, " ".join(map(_remark, names, values, targets)))


def _fits(value: float, target: Any, tolerance: float = _ROUNDING) -> bool:
    if isinstance(target, Between):
        return target.low <= value <= target.high
    return target is ... or math.isclose(value, target, rel_tol=tolerance, abs_tol=_floor(target))


def _floor(target: float) -> float:
    """Round-off is forgiven around zero, but a tiny answer is not the same as zero."""
    return 1e-12 if target == 0 else 0


def _remark(name: str, value: float, target: float | Between) -> str:
    if _fits(value, target):
        return f"{name} is right."
    if isinstance(target, Between):
        return f"{name} = {value:.4g} is further from theory than chance explains."
    if _fits(value, target, 10 * _ROUNDING):
        return f"{name} = {value:.4g} is close: keep three significant figures or more."
    return f"{name} = {value:.4g} is not right."
