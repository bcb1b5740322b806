"""A user does things in a random order. Every number in sight, and each download, must be what Python gives."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd

from . import expected
from .driver import button, choose, downloaded, drag, edges, editor, fill, press, settle, slider, value_of, visit
from .expected import Work, is_rounded_from, numbers_in

pytestmark = pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")

# The words and the boxes' values in sight, by the part of the screen. Axes' ticks are left out.
IN_SIGHT = """() => {
  const parts = { controls: "", words: "", lower: "", edits: "", elsewhere: "" };
  const walker = document.createTreeWalker(document.querySelector(".dsd-whole"));
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const holder = node instanceof Text ? node.parentElement : node;
    const isShown = holder.checkVisibility({ visibilityProperty: true });
    if (!isShown || holder.closest("svg, style, option, .dsd-away")) continue;
    let text = node instanceof Text ? node.data : "";
    if (node.matches?.("input[type=text]")) text = node.value;
    if (node.matches?.("select")) text = node.selectedOptions[0]?.text ?? "";
    let part = "elsewhere";
    if (holder.closest(".dsd-controls")) part = "controls";
    if (holder.closest(".dsd-lower, .dsd-captions, .dsd-panels")) part = "lower";
    if (holder.closest(".dsd-kkt-words")) part = "words";
    if (text.includes("as they were opened")) part = "edits";
    parts[part] += ` ${text}`;
  }
  return parts;
}"""


def towns():
    """Incomes so spread that a prediction falls below 0. Two histograms and a number predict them."""
    random = np.random.default_rng(0)
    names = [f"{region} {town}" for region in ("North", "South", "West") for town in "ABCD"]
    (rent, age, size), shapes = random.normal(size=(3, len(names))), random.exponential(size=(2, len(names), 4)) + 0.3

    def histogram(start, widths):
        return dsd.Histogram(np.round(start + np.cumsum([0, *widths]), 2), random.integers(2, 9, 4))

    starts = np.maximum(6 + 5 * rent - 2 * age + size + random.normal(size=len(names)), 0)
    columns = {
        "income": list(map(histogram, starts, 5 * shapes[0] + 2 * shapes[1, :, ::-1])),
        "rent": list(map(histogram, 5 + rent, shapes[0])),
        "age": list(map(histogram, 40 + age, shapes[1])),
        "size": size.round(2),
    }
    return dsd.Table(columns, names)


class Walk:
    def __init__(self, browser, address, folder, seed):
        self.browser, self.address, self.folder, self.random = browser, address, folder, np.random.default_rng(seed)
        table = towns()
        self.work, self.panel, self.page, self.steps = Work(table, table, table.units[0], "rent"), "parts", None, []
        dsd.State(table).save(folder / "work.json")
        self.open_in_new_tab()
        self.work.guess = self.sliders()

    def open_in_new_tab(self):
        if self.page:
            self.page.close(run_before_unload=True)
        self.page = visit(self.browser, self.address, height=1000)
        press(self.page, "Open data")
        self.page.locator("input[type=file]").set_input_files(self.folder / "work.json")
        settle(self.page)
        if button(self.page, "Open").is_visible():
            press(self.page, "Open")
        self.show(self.panel)

    def sliders(self):
        return [value_of(slider(self.page, index)) for index in range(7)]

    def show(self, panel):
        self.panel = panel
        self.page.get_by_label("Show here").select_option(panel)
        settle(self.page)

    def download(self, label):
        self.page.get_by_label(label, exact=True).check()
        return downloaded(self.page, self.page.locator("a.dsd-download").click).path()

    # What a user does. Each also notes in `work` what should come of it.

    def moved(self):
        before, self.work.guess = self.work.guess, self.sliders()
        self.work.has_moved |= self.work.guess != before

    def move_a_slider(self):
        index = int(self.random.integers(7))
        drag(self.page, slider(self.page, index), int(self.random.integers(8, 40)), steps=3)
        self.work.predictor = (*self.work.predictors, self.work.predictor)[index // 2]
        self.moved()

    def drag_the_landscapes_point(self):
        self.show("SE landscape")
        self.check()
        point = self.page.locator(".dsd-point")
        if point.is_visible():
            drag(self.page, point, *map(int, self.random.integers(5, 25, 2) * [1, -1]), steps=3)
            self.moved()
        assert self.page.get_by_label("How γ follows").input_value() == "follows"

    def edited(self, variable, histogram):
        work = self.work
        work.undo_steps.append((work.table, work.unit))
        work.table = work.table.replace(work.unit, variable, histogram)

    def drag_an_edge(self):
        is_response = self.work.predictor == "size" or self.random.random() < 0.5
        variable = "income" if is_response else self.work.predictor
        if old := self.work.table[self.work.unit, variable]:
            handles = edges(editor(self.page, int(is_response)))
            drag(self.page, handles.last, 9, steps=3)
            self.edited(variable, dsd.Histogram([*old.edges[:-1], value_of(handles.last)], old.weights))

    def type_in_bins(self):
        self.show("Bins")
        old = self.work.table[self.work.unit, self.work.predictor]
        lowest = round(old.edges[0] - 0.25, 2)
        fill(self.page, self.page.get_by_label("lower of bin 1"), str(lowest))
        self.edited(self.work.predictor, dsd.Histogram([lowest, *old.edges[1:]], old.weights))
        if self.work.predictor == "size":  # so that it stays a plain number
            self.undo()

    def undo(self):
        if self.work.undo_steps:
            press(self.page, "Undo")
            self.work.table, self.work.unit = self.work.undo_steps.pop()

    def fit(self):
        press(self.page, "Fit")
        self.work.fit, self.work.has_moved = dsd.fit(self.work.table, "income"), False

    def move_to_the_fit(self):
        self.fit()
        press(self.page, "Move sliders to it")
        self.work.guess = self.work.best

    def choose_a_unit(self):
        self.work.unit = str(self.random.choice(self.work.table.units))
        choose(self.page, "Unit", self.work.unit)

    def choose_a_predictor(self):
        """In any of the menus that are in sight."""
        self.work.predictor = self.work.predictors[(self.work.k + int(self.random.integers(1, 3))) % 3]
        menus = self.page.locator("select:visible", has=self.page.locator("option", has_text="size"))
        menus = menus.filter(has=self.page.locator("option", has_text="rent")).all()[1:]  # the first is the response's
        menus[self.random.integers(len(menus))].select_option(label=self.work.predictor)
        settle(self.page)

    def add_a_unit_to_predict(self):
        self.show("Predict")
        work, name = self.work, f"New {'ABCDEFGH'[len(self.work.table) - 12]}"
        self.page.get_by_placeholder("new unit's name").fill(name)
        press(self.page, "Add a unit to predict")
        cells = {variable: [work.table[work.unit, variable]] for variable in work.predictors}
        work.undo_steps.append((work.table, work.unit))
        work.table, work.unit = work.table.append(dsd.Table(cells, [name])), name

    def set_limits_and_level(self):
        self.show("Predict")
        self.work.limits, self.work.level = (int(self.random.integers(8, 14)), None), self.random.choice([0.5, 0.8])
        fill(self.page, self.page.get_by_label("Limits").locator("visible=true"), str(self.work.limits[0]))
        choose(self.page, "Band", f"{self.work.level:.0%}")

    def choose_groups(self):
        press(self.page, "How sure?")
        menu = self.page.get_by_label("Groups").locator("visible=true")
        if menu.count():
            menu.select_option(index=1)
            self.work.groups = {unit: unit.split()[0] for unit in self.work.table.units}
        press(self.page, "Workbench")

    def save_and_reopen(self):
        press(self.page, "Save")
        (self.folder / "work.json").write_bytes(self.download("Everything, to open again later").read_bytes())
        self.open_in_new_tab()
        self.work.undo_steps.clear()

    # What must then be so

    def assert_shown(self, text, values, where):
        shown = numbers_in(text)
        message = f"{where}, after {self.steps}: {shown} in {' '.join(text.split())!r} should be {values}"
        assert len(shown) == len(values), message
        assert all(map(is_rounded_from, shown, values)), message

    def check(self):
        work, page = self.work, self.page
        parts, left_out = page.evaluate(IN_SIGHT), len(work.table) - len(work.units)
        assert self.sliders() == approx(work.guess, rel=1e-9, abs=1e-9)
        for index, variable in enumerate([work.predictor, "income"]):
            cell = work.table[work.unit, variable]
            assert [*map(value_of, edges(editor(page, index)).all())] == approx(list(cell.edges) if cell else [])
        self.assert_shown(parts["controls"], expected.controls(work), "The controls")
        self.assert_shown(parts["lower"], expected.PANELS[self.panel](work), self.panel)
        self.assert_shown(parts["elsewhere"], [left_out] * bool(left_out), "The rest")
        edited = work.edited if self.panel == "Summary" and work.fit else 0
        self.assert_shown(parts["edits"], [edited] * bool(edited), "The count of edits")
        assert set(numbers_in(parts["words"])) <= {"0"}  # as in "Held at 0"
        assert ("have changed since" in parts["controls"]) == (work.fit is not None and not work.is_fresh)
        if self.panel == "Scatter":
            assert ("by the best fit" in parts["lower"]) == work.describes_fit
        if work.is_fresh:
            verdict = page.locator(".dsd-controls details p").first.text_content()
            assert verdict.split(". ")[0] in " ".join(str(work.fit.summary(groups=work.groups)).split())

    def check_downloads(self):
        work, fit = self.work, self.work.fit
        press(self.page, "Save")

        def table(label):
            return pd.read_csv(self.download(label), encoding="utf-8-sig")

        for label in ("The data (CSV)", "The data (Excel)"):
            path = self.folder / ("data.csv" if "CSV" in label else "data.xlsx")
            path.write_bytes(self.download(label).read_bytes())
            assert dsd.fit(dsd.read_table(path), "income").se == approx(fit.se)
        assert table("Coefficients")["value"].tolist() == approx(work.best)
        parts = work.parts_by_unit(work.best)
        assert table("SE by unit").iloc[:, 1:].to_numpy() == approx(np.column_stack([parts.sum(1), parts]))
        terms, y = work.least_squares()
        for label, point in (("KKT rows at the best fit", work.best), ("KKT rows at the guess", work.guess)):
            gradients = 2 * terms.T @ (terms @ point - y)
            rows = table(label)
            assert rows["value"].tolist() == approx(point)
            assert rows["gradient"].tolist() == approx(gradients * (np.abs(gradients) > 1e-6), rel=1e-6, abs=0)
        predicted = dsd.Table({"income": fit.predict(work.table, bounds=work.limits)}, work.table.units).to_frame()
        assert table("Predictions")["lower"].tolist() == approx(predicted["lower"].tolist())
        for unit, rows in table("Prediction bands").groupby("unit"):
            lower, upper = dsd.prediction_band(fit, unit, rows["t"], work.level, work.table, scaled=True)
            assert approx(np.maximum([lower, upper], work.limits[0])) == rows[["lower", "upper"]].to_numpy().T
        latex = self.download("The summary (LaTeX)").read_text(encoding="utf-8")
        edits = re.search(r"as they were opened: (.*?) edited\.", latex)
        assert numbers_in(edits[1] if edits else "0") == [str(work.edited)]
        assert numbers_in(latex.replace(edits[0], "") if edits else latex) == numbers_in(
            fit.summary(groups=work.groups).to_latex()
        )
        saved = json.loads(self.download("Everything, to open again later").read_text())
        assert (saved["predictor"], saved["limits"]) == (work.predictor, list(work.limits))

        (self.folder / "page.html").write_bytes(self.download("A page that opens anywhere (HTML)").read_bytes())
        self.page.goto((self.folder / "page.html").as_uri())
        self.assert_shown(self.page.evaluate(IN_SIGHT)["controls"], expected.controls(work), "The saved page")
        self.assert_shown(self.page.evaluate(IN_SIGHT)["lower"], expected.PANELS["parts"](work), "The saved page")


ACTIONS = [
    *["move_a_slider", "fit", "choose_a_predictor"] * 3,
    *["drag_an_edge", "drag_the_landscapes_point"] * 2,
    *("type_in_bins", "undo", "move_to_the_fit", "choose_a_unit", "add_a_unit_to_predict"),
    *("set_limits_and_level", "choose_groups", "save_and_reopen", *expected.PANELS),
]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "rounds"), [(0, 1), (1, 2), (2, 2)])
def test_the_screen_and_the_downloads_agree_with_python(browser, address, tmp_path, seed, rounds):
    walk = Walk(browser, address, tmp_path, seed)
    for action in [*walk.random.permutation(ACTIONS * rounds).tolist(), "fit", "move_a_slider"]:
        walk.steps.append(action)
        if action in expected.PANELS:
            walk.show(action)
        else:
            getattr(walk, action)()
        walk.check()
    walk.check_downloads()
