"""python -m scripts.inference_study: measures size, power and coverage, and rewrites docs/inference.md's tables."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import NormalDist

import numpy as np

import dsdwidgets as dsd
from dsdwidgets.histograms.column import Column
from dsdwidgets.inference.bands import band_half_width, scaled_half_width
from dsdwidgets.inference.permutation.trials import SIGNIFICANT, run_test
from dsdwidgets.inference.permutation.verdicts import doubt_warnings, on_counts, record_warnings

from .inference_cases import FALSE_RELATIONS, TRUE_RELATIONS
from .paper_figures import markdown, rewrite

# Each setting's numbers of units. docs/inference.md says what the settings are.
SETTINGS = {
    "normal": (10, 30, 100),
    "skewed": (30,),
    "unequal": (30,),
    "unequal and skewed": (30,),
    "uneven bins": (30,),
    "only a mean": (100,),
    "widths against centres": (30,),
    "heavy tails": (100,),
    "multiplicative": (200,),
    "bounded Y": (30, 160),
    "log-normal Y": (30, 160),
    "eight predictors": (30,),
    "in threes": (30, 99),
    "uneven groups": (100,),
}
TABLES, SHUFFLES, NEW_UNITS, BINS = 1000, 199, 3, 5
EFFECT = 0.6  # of x1, which makes the correlation of the units' means about 0.5
HEADINGS = {
    "whole size": "Whole model, unrelated",
    "idle size": "Idle predictor",
    "idle slope": "Its centre slope over 2 errors",
    "power": "Real predictor, power",
    "slope": "α − β clear of 0, unrelated",
    "coverage": "90% band covers",
    "scaled coverage": "Scaled band covers",
}


@dataclass
class Source:
    """Makes tables of y, x1 and x2 for one setting. x2 is idle, but correlated with x1."""

    random: np.random.Generator
    setting: str
    units: int

    @property
    def groups(self) -> np.ndarray | None:
        """Each unit's group, where the setting has groups. Uneven ones have 1, 2, 3, … units."""
        if self.setting == "uneven groups":
            return np.repeat(np.arange(self.units), np.arange(1, self.units + 1))[: self.units]
        return np.arange(self.units) // 3 if self.setting == "in threes" else None

    def normal(self) -> np.ndarray:
        """A number for each unit. A group's units share 80% of its variance."""
        own = self.random.normal(size=(self.units, 1))
        if self.groups is None:
            return own
        return np.sqrt(0.8) * self.random.normal(size=own.shape)[self.groups] + np.sqrt(0.2) * own

    def levels(self) -> np.ndarray:
        shape = (self.units, 100 if self.setting == "heavy tails" else BINS)
        weights = self.random.uniform(0.2, 1, shape) if self.setting == "uneven bins" else np.ones(shape)
        return np.column_stack([np.zeros(self.units), weights.cumsum(1) / weights.sum(1, keepdims=True)])

    def table(self, effect: float) -> dsd.Table:
        """y follows x1 by this `effect`."""
        makers = {"heavy tails": self._log_normal, "multiplicative": self._multiplicative}
        makers |= {"bounded Y": partial(self._bent, _percentage), "log-normal Y": partial(self._bent, np.exp)}
        columns = {}
        for name, quantile in makers.get(self.setting, self._additive)(effect).items():
            t = self.levels()
            columns[name] = Column.from_grid(quantile(t), np.diff(t), str)
        return dsd.Table(columns)

    def _centres(self) -> tuple[np.ndarray, np.ndarray]:
        first = self.normal()
        return first, 0.5 * first + np.sqrt(0.75) * self.normal()

    def _additive(self, effect: float) -> dict:
        """y = effect × x1 + a shape of its own, shifted and stretched at random."""
        centre1, centre2 = self._centres()
        width1, width2, own_width = (4 * np.exp(0.2 * self.normal()) for _ in range(3))
        shift = self.random.exponential(size=centre1.shape) - 1 if "skewed" in self.setting else self.normal()
        if "unequal" in self.setting:
            shift *= np.exp(0.5 * centre2 - 0.25)  # a variance of 1 on average, but far more where x2 is high
        followed_width = 0 if self.setting in ("only a mean", "widths against centres") else width1
        if self.setting == "widths against centres":
            own_width *= (4 / width1) ** effect

        def y(t: np.ndarray) -> np.ndarray:
            return effect * (centre1 + followed_width * (t**2 - 1 / 3)) + shift + own_width * (t**1.5 - 2 / 5)

        functions = {"y": y, "x1": lambda t: centre1 + width1 * (t**2 - 1 / 3), "x2": _straight(centre2, width2)}
        for k in range(3, 9) if self.setting == "eight predictors" else ():
            functions[f"x{k}"] = _straight(self.normal(), 4 * np.exp(0.2 * self.normal()))
        return functions

    def _log_normal(self, effect: float) -> dict:
        """Each cell is the percentiles of a log-normal, with a σ of about 1."""
        centre1, centre2 = self._centres()
        z = np.array([NormalDist().inv_cdf(level) for level in np.linspace(0, 1, 101).clip(0.001, 0.999)])
        centres = {"y": effect * centre1 + self.normal(), "x1": centre1, "x2": centre2}
        edges = {name: np.exp(0.3 * centre + np.exp(0.2 * self.normal()) * z) for name, centre in centres.items()}
        return {name: lambda _, values=values: values for name, values in edges.items()}

    def _bent(self, bend: Callable[[np.ndarray], np.ndarray], effect: float) -> dict:
        """y is a bent normal, so its shape changes with x1's centre. x2 is a plain number, and x1's shape is noise."""
        centre1, centre2 = self._centres()
        z = np.array([NormalDist().inv_cdf(level) for level in np.linspace(0, 1, BINS + 1).clip(0.01, 0.99)])
        y = bend(0.4 * (effect * centre1 + self.normal()) + 0.6 * np.exp(0.1 * self.normal()) * z)
        width, lean = 4 * np.exp(0.2 * self.normal()), 0.5 * np.tanh(self.normal())
        return {
            "y": lambda _: y,
            "x1": lambda t: centre1 + width * (t - 1 / 2) + lean * ((t - 1 / 2) ** 2 - 1 / 12),
            "x2": _straight(centre2, 0 * centre2),
        }

    def _multiplicative(self, effect: float) -> dict:
        """The units' centres and widths are log-normal. x2 is x1 × noise, and so is y, unless there is no effect."""

        def log_normal_unit() -> np.ndarray:
            return np.exp([self.normal(), self.normal()])

        def noisy(unit: np.ndarray) -> np.ndarray:
            return unit * np.exp(0.5 * np.array([self.normal(), self.normal()]))

        x1 = log_normal_unit()
        y = noisy(x1 if effect else log_normal_unit())
        return {"y": _straight(*y), "x1": _straight(*x1), "x2": _straight(*noisy(x1))}


def _percentage(values: np.ndarray) -> np.ndarray:
    return 100 / (1 + np.exp(-2 * values))


def _straight(centre: np.ndarray, width: np.ndarray) -> object:
    return lambda t: centre + width * (t - 1 / 2)


def trial(source: Source, shuffles: int, intervals: bool) -> dict[str, float]:
    """What happens with one unrelated table and one related one, under the keys of `HEADINGS` and two more."""
    seed = int(source.random.integers(2**32))
    by_chance, fit = (dsd.fit(source.table(effect), "y") for effect in (0, EFFECT))
    unrelated, related = (run_test(each, shuffles, seed, source.groups) for each in (by_chance, fit))
    idle_slope, its_error = related.slopes["x2"][0]
    results = {
        "whole size": unrelated.whole.p <= SIGNIFICANT,
        "idle size": related.p_values["x2"] <= SIGNIFICANT,
        "idle slope": abs(idle_slope) > 2 * its_error,
        "claims": any(map(unrelated.carriers, fit.predictors)),
        "whole power": related.whole.p <= SIGNIFICANT,
        "power": related.p_values["x1"] <= SIGNIFICANT,
    }
    if intervals:
        slope = dsd.bootstrap(by_chance, 200, seed=seed, groups=source.groups).intervals(of="slopes").iloc[0]
        results["slope"] = not slope["lower"] <= 0 <= slope["upper"]
        new = Source(source.random, source.setting, NEW_UNITS).table(EFFECT)
        t = np.linspace(0, 1, 501)
        errors = np.abs([new[unit, "y"].quantile(t) - fit.curve(unit, new)(t) for unit in new.units])
        results["coverage"] = (errors <= band_half_width(fit)).all(1).mean()
        results["scaled coverage"] = (errors <= scaled_half_width(fit)(t)).all(1).mean()
    return results


def rates(setting: str, units: int, tables: int = TABLES, shuffles: int = SHUFFLES, intervals: bool = True) -> dict:
    """The mean of each result of `trial`. Each setting has a random stream of its own."""
    source = Source(np.random.default_rng([units, zlib.crc32(setting.encode())]), setting, units)
    trials = [trial(source, shuffles, intervals) for _ in range(tables)]
    return {name: float(np.mean([each[name] for each in trials])) for name in trials[0]}


def case_rates(
    make: Callable[[np.random.Generator], dsd.Table], tables: int = TABLES, shuffles: int = SHUFFLES
) -> tuple[float, float]:
    """How often x is found to be related to y; and how often with no caution on the records or the units."""
    random, found, found_in_silence = np.random.default_rng(0), 0, 0
    for seed in range(tables):
        table = make(random)
        fit = dsd.fit(table, "y")
        evidence = run_test(fit, shuffles, seed)
        if evidence.carriers("x"):
            found += 1
            found_in_silence += not (doubt_warnings(evidence) or record_warnings(fit) or on_counts(fit, evidence))
    return found / tables, found_in_silence / tables


def cases_table() -> str:
    rows = []
    for name, make in (FALSE_RELATIONS | TRUE_RELATIONS).items():
        rows.append([name, *(f"{100 * rate:.1f}" for rate in case_rates(make))])
        print(*rows[-1], flush=True)
    return markdown(["Case", "Found related", "Found, with no warning"], rows)


def main() -> None:
    rows = []
    for setting, sizes in SETTINGS.items():
        for units in sizes:
            found = rates(setting, units)
            rows.append([setting, units, *(f"{100 * found[name]:.1f}" for name in HEADINGS)])
            print(*rows[-1], flush=True)
    table = markdown(["Setting", "Units", *HEADINGS.values()], rows)
    rewrite(Path(__file__).parents[1] / "docs/inference.md", {"study": table, "cases": cases_table()})


if __name__ == "__main__":
    main()
