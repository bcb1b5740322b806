"""A known table, written in a random layout with random clutter, is read as that table or refused."""

import csv
import io
import warnings
from random import Random

import pytest

import dsdwidgets as dsd

TOP = 200_000
PLACES = ["Ash", "Elm", "São Paulo", "Upper Oak", "Yew-on-Sea", "Ward 7", "L'Isle", "Fir"]
# How to write the lowest band, one between, and the highest. `last` is the last whole number in a band.
STYLES = [
    ("Under {stop}", "{start} to {last}", "{start} and over"),
    ("<{stop}", "{start}-{last}", "{start}+"),
    ("Aged {last} years and under", "Aged {start} to {last} years", "Aged {start} years and over"),
    ("Y_LT{stop}", "Y{start}-{last}", "Y_GE{start}"),
    ("[-Inf,{stop})", "[{start},{stop})", "[{start},Inf)"),
    ("x < {stop}", "{start} ≤ x < {stop}", "x ≥ {start}"),
    ("pop_under{stop}", "pop_{start}_{last}", "pop_{start}plus"),
    ("Menos de {stop} años", "De {start} a {last} años", "{start} y más años"),
    ("Moins de {stop} ans", "{start} à {last} ans", "{start} ans ou plus"),
    ("unter {stop} Jahre", "{start} bis unter {stop} Jahre", "{start} Jahre und mehr"),
    ("Jonger dan {stop} jaar", "{start} tot {stop} jaar", "{start} jaar of ouder"),
    ("fino a {last} anni", "da {start} a {last} anni", "{start} anni e più"),
]


class Case:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.edges = [0, *sorted(random.sample(range(5, 95, 5), random.randint(2, 7))), TOP]
        self.places = random.sample(PLACES, random.randint(2, 5))
        self.counts = {place: [random.randint(1, 3000) for _ in self.edges[1:]] for place in self.places}
        self.style = random.choice(STYLES)
        self.table = dsd.Table({"x": [dsd.Histogram(self.edges, self.counts[p]) for p in self.places]}, self.places)
        # Each entry is a label, and the bands whose counts it adds up.
        last = len(self.edges) - 1
        self.entries = [(self.label(i, i + 1), [i]) for i in range(last)]
        if self.maybe():
            self.entries.reverse()
        if self.maybe():
            first = random.randrange(1, last - 1)
            self.insert((self.label(first, last), list(range(first, last))))
        if self.maybe():
            self.insert((random.choice(["Total", "All ages", "TOTAL", "Insgesamt", "Everybody"]), list(range(last))))

    def maybe(self):
        return self.random.random() < 0.35

    def insert(self, entry):
        self.entries.insert(self.random.choice([0, len(self.entries)]), entry)

    def label(self, first, stop):
        form = self.style[0 if first == 0 else 2 if stop == len(self.edges) - 1 else 1]
        return form.format(start=self.edges[first], stop=self.edges[stop], last=self.edges[stop] - 1)

    def count(self, place, bands):
        return sum(self.counts[place][band] for band in bands)

    def share(self, place, bands):
        return round(100 * self.count(place, bands) / sum(self.counts[place]), 1)

    def across(self):
        columns = [["Area name", *self.places]]
        if self.maybe():
            columns.insert(0, ["Area code", *(f"E0{i}" for i in range(len(self.places)))])
        if self.maybe():
            columns.insert(self.random.randint(0, len(columns)), ["Year", *(2030 for _ in self.places)])
        margins, shares = self.maybe(), self.maybe()
        for label, bands in self.entries:
            columns.append([label, *(self.count(place, bands) for place in self.places)])
            if margins:
                columns.append([f"Margin of error: {label}", *(self.random.randint(1, 30) for _ in self.places)])
            if shares:
                columns.append([f"{label} (%)", *(self.share(place, bands) for place in self.places)])
        if self.maybe():
            columns.append(["Median age", *(self.random.randint(300, 500) / 10 for _ in self.places)])
        return list(zip(*columns, strict=True))

    def down(self):
        columns = [["Age", *(label for label, _ in self.entries)]]
        if self.maybe():
            columns.insert(0, [self.random.choice(["", "id", "No."]), *range(1, len(self.entries) + 1)])
        shares = self.maybe()
        for place in self.places:
            columns.append([place, *(self.count(place, bands) for _, bands in self.entries)])
            if shares:
                columns.append([f"{place} %", *(self.share(place, bands) for _, bands in self.entries)])
        if self.maybe():
            columns.append(["Total", *(sum(self.count(p, bands) for p in self.places) for _, bands in self.entries)])
        rows = list(zip(*columns, strict=True))
        if self.maybe():
            rows.insert(1, ["Persons" if name in self.places else "" for name in rows[0]])
        return rows

    def stacked(self):
        random = self.random
        cells = [(place, code, *entry) for place in self.places for code, entry in enumerate(self.entries, 1)]
        if self.maybe():
            cells.sort(key=lambda cell: cell[1])
        columns = [
            [random.choice(["place", "geo", "Region"]), *(place for place, *_ in cells)],
            [random.choice(["age", "Age group", "class"]), *(label for _, _, label, _ in cells)],
            [random.choice(["count", "OBS_VALUE", "residents"]), *(self.count(p, bands) for p, _, _, bands in cells)],
        ]
        clutter = [
            [random.choice(["band_code", "k"]), *(code for _, code, *_ in cells)],
            [random.choice(["", "row"]), *range(1, len(cells) + 1)],
            [random.choice(["flag", "f"]), "", "e", *(random.choice(["", "", "e", "p"]) for _ in cells[2:])],
            ["vector", *(f"v{900 + i}" for i in range(len(cells)))],
            ["moe", *(random.randint(1, 30) for _ in cells)],
            ["percent", *(self.share(p, bands) for p, _, _, bands in cells)],
        ]
        for column in clutter:
            if self.maybe():
                columns.insert(random.randint(0, len(columns) - (not column[0])), column)
        return list(zip(*columns, strict=True))

    def written(self):
        rows = self.random.choice([self.across, self.down, self.stacked, self.stacked])()
        if self.maybe():
            rows = [["Table 3: residents aged 16 and over, 2030"], ["Released", "1 May"], [], *rows]
        if self.maybe():
            rows = [*rows, [], ["Source: a survey of 2,000 homes"], ["1. Figures for ages 0-4 are rounded."]]
        text = io.StringIO()
        csv.writer(text, delimiter=self.random.choice(",;\t")).writerows(rows)
        return text.getvalue()


def refusals(seeds):
    refused = []
    for seed in seeds:
        case = Case(seed)
        text = case.written()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", dsd.DataWarning)
                table = dsd.read_bands(io.StringIO(text), bounds=(0, TOP))
        except dsd.DataError as error:
            refused.append(f"seed {seed}: {error}\n{text}")
        else:
            assert table == case.table, f"seed {seed}: {table.units} {table.variables}\n{text}"
    return refused


def test_that_table_or_an_error_and_seldom_an_error():
    refused = refusals(range(150))
    assert len(refused) <= 1, refused[0]


@pytest.mark.slow
def test_many_more():
    refused = refusals(range(150, 2150))
    assert len(refused) <= 10, refused[0]
