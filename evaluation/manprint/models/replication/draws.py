"""Values of a model's numbers under the test's uncertainty. Row 0 is the estimates; the other rows are draws."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from manprint.fits.parameters import PROBABILITIES, TIMES, FittedParameters, Parameter, parameter_name
from manprint.fits.scales import from_scale, to_scale
from manprint.models.settings.numbers import Fitted
from manprint.names import listed
from manprint.study.population import Population

_PEOPLE = dict.fromkeys(("p_success", "p_soldier", "task_time"), "operators") | {"training_hours": "trainees"}
_TOLERATED_EXTRAPOLATION = 0.1
_KEPT_ARRAYS = 512


@dataclass(frozen=True)
class Curve:
    """A mean by aptitude: on `scale`, intercept[row] + slope[row] * score. An intercept may be infinite."""

    scale: str
    intercept: np.ndarray
    slope: np.ndarray

    def at(self, scores: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """`scores` has one line per entry of `rows`, or one line for all."""
        return from_scale(self.scale, self.intercept[rows, None] + self.slope[rows, None] * scores)

    def over(self, population: Population | None) -> np.ndarray:
        """By row, the values of equally likely soldiers of the population; one value if they do not differ."""
        scores = population.typical_scores() if population and self.slope.any() else np.zeros(1)
        return self.at(scores, np.arange(len(self.slope)))


class Draws:
    """A draw depends on the seed and the parameter alone, so every case and model sees the same ones."""

    def __init__(self, fitted: FittedParameters | None = None, seed: int = 0, count: int = 0) -> None:
        self.fitted = fitted or FittedParameters()
        self.size = count + 1
        self._notes: dict[str, None] = {}
        self._unmoved: dict[tuple[str, str], dict[str, None]] = {}
        self._seed = seed
        self._summaries: dict[str, Parameter] = {}

    def fork(self) -> "Draws":
        """The same draws with their own record of summary-only parameters, for a measure that uses only some."""
        other = Draws(self.fitted, self._seed, self.size - 1)
        other._notes, other._unmoved = self._notes, self._unmoved
        return other

    def of(self, number: float | Fitted) -> np.ndarray:
        """The number's value in each row."""
        if not isinstance(number, Fitted):
            return np.full(self.size, float(number))
        with np.errstate(divide="ignore"):
            return number.transform(self.mean(number.fitted, number.at))

    def probability(self, number: float | Fitted) -> np.ndarray:
        """As `of`, for a probability: a draw that a multiplier takes past 1 is held there, with a note."""
        values = self.of(number)
        return (
            self.held_in_range(values, f"{number.fitted}, as it is used here,")
            if isinstance(number, Fitted)
            else values
        )

    def held_in_range(self, chances: np.ndarray, what: str) -> np.ndarray:
        if ((chances < 0) | (chances > 1)).any():
            self.note(f"Some draws of {what} fall outside 0 to 1, and are held in range.")
        return np.clip(chances, 0, 1)

    def mean(self, name: str, population: Population | None = None) -> np.ndarray:
        """The parameter for the soldiers tested, or averaged over a population through its regression."""
        if population is None or not self._responds_to_aptitude(self.fitted[name]):
            return self._drawn(self.fitted[name])
        return self.curve(name, population).over(population).mean(axis=1)

    def curve(self, name: str, population: Population | None) -> Curve:
        """The probability or mean time of one soldier, by score. Flat, with a note, where there is no usable fit."""
        parameter = self.fitted[name]
        scale = "logit" if parameter.quantity in PROBABILITIES else "log"
        # A step, or one activity's P_m, has too little data of its own: it moves with the whole that it is part of.
        leader = self.fitted[parameter.response or parameter.name]
        coefficients = self._coefficients(leader, population) if population else None
        if coefficients is None:
            return Curve(scale, to_scale(scale, self._drawn(parameter)), np.zeros(self.size))
        intercept, slope = map(self._drawn, coefficients)
        if leader is not parameter:
            own, whole = (to_scale(scale, self._drawn(each, record=False)) for each in (parameter, leader))
            intercept = intercept + own - whole
        return Curve(scale, intercept, slope)

    def note(self, message: str) -> None:
        """Keeps a warning for the results, once."""
        self._notes[message] = None

    def warnings(self) -> list[str]:
        """The notes, and one line for all that aptitude could not move for the same reason."""
        return [
            *self._notes,
            *(
                f"Left as tested whatever the {score} score, since {reason}: {listed(names)}."
                for (score, reason), names in self._unmoved.items()
            ),
        ]

    @property
    def has_interval(self) -> bool:
        """False once a probability known only as a summary was used: it would be the larger part of the interval."""
        return not any(parameter.quantity in PROBABILITIES for parameter in self._summaries.values())

    @property
    def interval_note(self) -> str | None:
        if not self._summaries:
            return None
        lone = any("one participant" in parameter.method for parameter in self._summaries.values())
        known = "only a summary or one participant's result is known" if lone else "only a summary is known"
        if self.has_interval:
            return f"Leaves out the uncertainty of {listed(self._summaries)}: {known}."
        names = (name for name, parameter in self._summaries.items() if parameter.quantity in PROBABILITIES)
        return f"No interval: {known} for {listed(names)}."

    @staticmethod
    def _responds_to_aptitude(parameter: Parameter) -> bool:
        return parameter.quantity in TIMES | {"p_success", "p_soldier", "p_m", "training_hours"}

    def _coefficients(self, response: Parameter, population: Population) -> tuple[Parameter, Parameter] | None:
        score = population.composite
        intercept, slope = (
            self.fitted.get(parameter_name(response.name, score, term)) for term in ("intercept", "slope")
        )
        if intercept is None or slope is None or slope.sampling == "unusable":
            reason = slope.method if slope else "there is no regression"
            self._unmoved.setdefault((score, reason), {})[response.name] = None
            return None
        scores = population.typical_scores()
        outside = np.mean((scores < float(slope.score_min or 0)) | (scores > float(slope.score_max or 0)))
        if outside > _TOLERATED_EXTRAPOLATION:
            people = _PEOPLE.get(response.quantity, "maintainers")
            who = (
                f"the {people}' score of {scores[0]:g} lies"
                if len(scores) == 1
                else f"{outside:.0%} of the {people} lie"
            )
            tested = f"{slope.score_min:g} to {slope.score_max:g}"
            self.note(f"Extrapolation: {who} outside the tested range of {score}, {tested}.")
        return intercept, slope

    def _drawn(self, parameter: Parameter, *, record: bool = True) -> np.ndarray:
        values = np.full(self.size, parameter.estimate, dtype=float)
        if parameter.sampling == "unknown" and record:
            self._summaries[parameter.name] = parameter
        elif parameter.sampling == "t":
            values[1:] = from_scale(parameter.scale, to_scale(parameter.scale, values[0]) + self._t_errors(parameter))
        elif parameter.sampling == "gamma":
            # Keyed by activity, so that the rates per calendar hour and per operating hour move together.
            uniforms = self.uniforms(parameter_name("count", parameter.equipment, parameter.activity))
            values[1:] = special.gammaincinv(float(parameter.sample_size or 0) + 0.5, uniforms) / parameter.exposure
        elif parameter.sampling == "bound":
            # Half of the draws stay at the estimate; the others follow the one-sided exact bound.
            uniforms = self.uniforms(parameter.name)
            shortfall = np.where(uniforms < 0.5, 1 - uniforms ** (1 / float(parameter.sample_size or 1)), 0)
            values[1:] = abs(values[0] - shortfall)
        return values

    def _t_errors(self, parameter: Parameter) -> np.ndarray:
        """Multivariate t: normal errors through the shared sources, over one shared chi-squared variable."""
        count = self.size - 1
        errors = np.zeros(count)
        for source, loading in parameter.loadings:
            errors += loading * _normals(self._seed, f"source {source}", count)
        return errors * _t_factors(self._seed, float(parameter.degrees_of_freedom or 1), count)

    def uniforms(self, key: str) -> np.ndarray:
        """A number per draw, addressed by `key`: one from each of equal strata, which steadies an interval's ends."""
        return _uniforms(self._seed, key, self.size - 1)


@lru_cache(_KEPT_ARRAYS)
def _uniforms(seed: int, key: str, count: int) -> np.ndarray:
    address = int.from_bytes(hashlib.blake2b(key.encode(), digest_size=8).digest(), "big")
    numbers = (np.random.default_rng([seed, address]).permutation(count) + 0.5) / max(count, 1)
    numbers.flags.writeable = False
    return numbers


@lru_cache(_KEPT_ARRAYS)
def _normals(seed: int, key: str, count: int) -> np.ndarray:
    return special.ndtri(_uniforms(seed, key, count))


@lru_cache(_KEPT_ARRAYS)
def _t_factors(seed: int, degrees_of_freedom: float, count: int) -> np.ndarray:
    return np.sqrt(degrees_of_freedom / special.chdtri(degrees_of_freedom, _uniforms(seed, "spread", count)))
