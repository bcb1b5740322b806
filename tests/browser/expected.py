"""What the workbench should show, worked out with the public API from a record of what the user did."""

import re
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import lsq_linear

import dsdwidgets as dsd
from tests.support import reference

NUMBER = re.compile(r"(?<![\w.])[−-]?\d+(?:\.\d+)?(?:e[−+-]\d+)?")
_FORMULAS = re.compile(r"\(1 ?− ?t\)|Ŷ\(t\)")


def numbers_in(text):
    return NUMBER.findall(_FORMULAS.sub("", text))


def is_rounded_from(shown, value):
    """Whether the text of a number is the value, to the digits that it has."""
    digits, _, power = shown.replace("−", "-").partition("e")
    last_digit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    slack = 1e-6 if shown == "0" and abs(value) > 0.5 else 0.5001 * last_digit
    return abs(float(shown.replace("−", "-")) - value) <= slack + 1e-9 * abs(value)


@dataclass
class Work:
    """What the user has chosen. A point is α₁, β₁, …, γ."""

    opened: dsd.Table
    table: dsd.Table
    unit: str
    predictor: str
    guess: list = field(default_factory=list)
    fit: dsd.Fit = None
    has_moved: bool = False
    level: float = 0.9
    limits: tuple = None
    groups: dict = None
    undo_steps: list = field(default_factory=list)

    @property
    def predictors(self):
        return self.table.variables[1:]

    @property
    def k(self):
        return self.predictors.index(self.predictor)

    @property
    def best(self):
        return [*np.column_stack([self.fit.alpha, self.fit.beta]).ravel(), self.fit.gamma]

    @property
    def units(self):
        return [unit for unit in self.table.units if self.table[unit, "income"] is not None]

    @property
    def is_fresh(self):
        return self.fit is not None and self.fit.table.select(self.fit.units) == self.table.select(self.units)

    @property
    def describes_fit(self):
        return self.is_fresh and not self.has_moved

    @property
    def described(self):
        return self.best if self.describes_fit else self.guess

    @property
    def edited(self):
        cells = [(unit, name) for unit in self.fit.units for name in self.table.variables]
        return sum(self.fit.table[cell] != self.opened[cell] for cell in cells)

    def predicted(self, point, unit):
        cells = [self.table[unit, name] for name in self.predictors]
        shape = dsd.combine([each for cell in cells for each in (cell, cell.symmetric())], point[:-1])
        return dsd.Histogram(shape.edges + point[-1], shape.weights)

    def parts_by_unit(self, point):
        """Each unit's squared error in its centre, its width and its lean."""
        rows = []
        for unit in self.units:
            y, predicted = self.table[unit, "income"], self.predicted(point, unit)
            widths = [dsd.combine([each, each.symmetric()], [0.5, 0.5]) for each in (y, predicted)]
            centre, width = (y.mean - predicted.mean) ** 2, dsd.mallows(*widths) ** 2
            rows.append([centre, width, dsd.mallows(y, predicted) ** 2 - centre - width])
        return np.array(rows)

    def se(self, point):
        return self.parts_by_unit(point).sum()

    def least_squares(self):
        """The terms, γ's last, and the response, each weighted so that a sum of squares is an SE."""
        terms, y, weights = reference.design(reference.arrays(self.table.select(self.units), self.table.variables))
        return np.column_stack([terms, np.ones(len(y))]) * np.sqrt(weights)[:, None], y * np.sqrt(weights)


def lean(histogram):
    return histogram.mean - histogram.median


def _kkt_table(work, point, columns):
    terms, y = work.least_squares()
    numbers = []
    for index, (value, gradient) in enumerate(zip(point, 2 * terms.T @ (terms @ point - y), strict=True)):
        is_slope, is_met = index < len(point) - 1, bool(abs(gradient) < 1e-6 or value == 0 < gradient)
        numbers += [value, gradient]
        numbers += [gradient] * (is_slope and "multiplier" in columns)
        numbers += [value * gradient] * (is_slope and "slackness" in columns)
        numbers += [0] * ("condition" in columns and not is_met)  # "must be 0"
    return numbers


def _valley(work):
    """The bottom of the valley through the best fit, and its SE."""
    terms, y = work.least_squares()
    free = [2 * work.k, 2 * work.k + 1, len(work.best) - 1]
    rest = y - np.delete(terms, free, 1) @ np.delete(work.best, free)
    bottom = np.linalg.lstsq(terms[:, free], rest, rcond=1e-9)[0]
    if work.table[work.predictor].is_plain:  # only α − β counts, and the bottom is put where the bounds allow
        bottom[:2] = np.maximum([bottom[0] - bottom[1], bottom[1] - bottom[0]], 0)
    return [*bottom[:2], np.sum((rest - terms[:, free] @ bottom) ** 2)]


def _landscape(work):
    def is_on_map(point):
        return np.array_equal(*(np.delete(each[:-1], [2 * work.k, 2 * work.k + 1]) for each in (point, work.described)))

    numbers = []
    if is_on_map(work.guess):
        numbers.append(work.se(work.guess))
    if work.is_fresh and is_on_map(work.best):
        numbers += [*work.best[2 * work.k : 2 * work.k + 2], work.fit.se, *_valley(work)]
    bias = np.mean([work.predicted(work.guess, unit).mean - work.table[unit, "income"].mean for unit in work.units])
    if is_on_map(work.guess) and len(work.units) * bias**2 > 1e-4 * numbers[0]:
        numbers.append(len(work.units) * bias**2)
    return numbers


def _parts(work):
    alpha, beta = work.described[2 * work.k : 2 * work.k + 2]
    return [alpha - beta] if work.table[work.predictor].is_plain else [alpha - beta, alpha + beta, alpha - beta]


def _tiles(work):
    errors = work.parts_by_unit(work.described).sum(1)
    return list(100 * errors / errors.sum())


def _error(work):
    return [work.parts_by_unit(work.described)[work.units.index(work.unit)].sum()] if work.unit in work.units else []


def _bins(work):
    cell = work.table[work.unit, work.predictor]
    rows = [number for i, weight in enumerate(cell.weights) for number in (i + 1, *cell.edges[i : i + 2], weight)]
    return [*rows, *cell.edges, *cell.weights, 1]


def _kkt(work):
    of_guess = _kkt_table(work, work.guess, ["slackness", "condition"])
    return of_guess + (_kkt_table(work, work.best, ["multiplier", "slackness"]) if work.is_fresh else [])


def _symmetry(work):
    observed = work.table[work.unit, "income"]
    predictions = {unit: work.predicted(work.described, unit) for unit in work.table.units}
    alike = sum(np.sign(lean(work.table[unit, "income"])) == np.sign(lean(predictions[unit])) for unit in work.units)
    numbers = [lean(work.table[work.unit, work.predictor]), *[0] * work.is_fresh]
    numbers += [lean(each) for each in (observed, predictions[work.unit]) if each] + [alike, len(work.units)]
    if not work.is_fresh:
        return numbers
    terms, y = work.least_squares()
    point = np.zeros(len(work.best))
    point[::2] = lsq_linear(terms[:, ::2], y, ([0] * len(work.predictors) + [-np.inf], np.inf), "bvls").x
    before, after = (work.parts_by_unit(each).sum(0) for each in (point, work.best))
    part = (before - after).argmax()
    return [*numbers, after.sum(), before.sum(), 0, before[part], after[part]]


def _predict(work):
    if work.fit is None:
        return [*(limit for limit in work.limits or () if limit is not None), 100 * work.level]
    lower, upper = dsd.prediction_band(work.fit, work.units[0], [0.5, 0, 1], work.level, scaled=True)
    numbers = [limit for limit in work.limits or () if limit is not None]
    numbers += [*[100 * work.level] * 3, *(upper - lower) / 2]
    new = [unit for unit in work.table.units if unit not in work.units]
    for histogram in work.fit.predict(work.table.select(new), bounds=work.limits) if new else []:
        numbers += [histogram.mean, *histogram.quantile([0, 0.25, 0.5, 0.75, 1])]
    return numbers


def _summary(work):
    if work.fit is None:
        return []
    text = re.sub("<[^>]*>|&#x27;", " ", work.fit.summary(groups=work.groups).to_html())
    numbers = [float(each.replace("−", "-")) for each in numbers_in(text)]
    numbers += [work.fit.C, *np.column_stack([work.fit.H, work.fit.F]).ravel()]
    return numbers + [number for parts in work.fit.error_parts().to_numpy() for number in (parts.sum(), *parts)]


PANELS = {
    "parts": _parts,
    "All units": _tiles,
    "error": _error,
    "SE landscape": _landscape,
    "KKT": _kkt,
    "Bins": _bins,
    "Scatter": lambda work: [5],  # "over 5 bins show as quintiles"
    "Symmetry": _symmetry,
    "Summary": _summary,
    "Predict": _predict,
}


def controls(work):
    """The numbers beside the sliders, down to the best fit's KKT table."""
    parts = work.parts_by_unit(work.guess).sum(0)
    numbers = [*work.guess, len(work.units), parts.sum(), *(100 * parts / parts.sum())]
    if work.fit is None:
        return numbers
    now = dsd.fit(work.table, "income")
    numbers += [work.fit.omega] * work.is_fresh + [work.se(work.best)]
    numbers += [now.baseline_omega, now.sst * (1 - now.baseline_omega)]
    return numbers + (_kkt_table(work, work.best, []) if work.is_fresh else [])
