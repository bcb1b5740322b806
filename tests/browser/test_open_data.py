"""Open data, with a real mouse."""

import pytest
from playwright.sync_api import expect

import dsdwidgets as dsd

from .driver import choose, fill, press, saved_state, settle

CARE = "Area,Sex,Hours (4 categories) Code,Hours,Observation\n" + "".join(
    f"{area},{sex},{code},{label},{count + 3 * i + 7 * j}\n"
    for i, area in enumerate(["Ash", "<b>Elm</b>", "Oak"])
    for j, sex in enumerate("FM")
    for code, (label, count) in enumerate([("Hardly any", 60), ("1 to 19", 20), ("20 to 49", 9), ("50 or more", 4)])
)


def test_correcting_how_a_file_is_read(page, tmp_path):
    (tmp_path / "care.csv").write_text(CARE)
    press(page, "Open data")
    page.locator("input[type=file]").set_input_files(tmp_path / "care.csv")
    drawer = page.locator(".dsd-panels")
    expect(drawer.locator(".dsd-error")).to_contain_text("'50 or more' is open-ended")
    expect(drawer.get_by_label("Role of column Hours (4 categories) Code")).to_have_value("ignored")
    fill(page, drawer.get_by_placeholder("highest"), "100")
    expect(drawer.locator(".dsd-warning")).to_contain_text("'Hardly any' were left out. They are 56%")

    drawer.get_by_role("button", name="Hardly any").first.click()
    fill(page, drawer.get_by_label("Meaning"), "0")
    expect(drawer.locator(".dsd-warning")).to_have_count(0)
    drawer.get_by_label("Role of column Sex").select_option("variable")
    settle(page)
    expect(drawer.locator(".dsd-preview")).to_contain_text("3 units × 2 variables")
    expect(drawer.locator(".dsd-thumbnails svg")).to_have_count(6)
    expect(drawer.locator("td.dsd-role-unit").filter(has_text="<b>Elm</b>").first).to_be_visible()
    expect(drawer.locator(".dsd-call")).to_contain_text("roles={'Sex': 'variable'}, meanings={'Hardly any': '0'}")
    press(page, "Open")
    assert saved_state(page).table["Ash", "care (F)"] == dsd.Histogram([0, 1, 20, 50, 100], [60, 20, 9, 4])


@pytest.mark.slow
def test_taking_the_suggested_correction(page, tmp_path):
    (tmp_path / "sand.csv").write_text("site,D10,D50,D90,depth\nAsh,1,3,9,2\nElm,2,4,8,5\nOak,1,2,7,3")
    press(page, "Open data")
    page.locator("input[type=file]").set_input_files(tmp_path / "sand.csv")
    drawer = page.locator(".dsd-panels")
    choose(page, "Read as", "histograms, intervals or quantiles")
    expect(drawer.locator(".dsd-error")).to_contain_text("If 'D10', 'D50', 'D90' are quantiles")
    press(page, "Read it that way")
    fill(page, drawer.get_by_placeholder("lowest"), "0")
    fill(page, drawer.get_by_placeholder("highest"), "10")
    expect(drawer.get_by_role("button", name="Read it that way")).to_be_hidden()
    expect(drawer.locator(".dsd-call")).to_contain_text("meanings={'D10': 'p10', 'D50': 'p50', 'D90': 'p90'}")
    press(page, "Open")
    assert saved_state(page).table["Ash", "x"] == dsd.Histogram([0, 1, 3, 9, 10], [1, 4, 4, 1])


@pytest.mark.slow
def test_the_options(page, tmp_path):
    rows = ["town,year,pay 5,pay 10,rent 1,rent 2,tax 1", "Ash,1,9,9,9,9,9", "Ash,2,1,4,2,3,0", "Elm,2,2,3,1,5,0"]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    press(page, "Open data")
    page.locator("input[type=file]").set_input_files(tmp_path / "a.csv")
    drawer = page.locator(".dsd-panels")
    choose(page, "Read as", "a frequency table")
    fill(page, drawer.get_by_label("columns", exact=True), "pay*; rent*")
    fill(page, drawer.get_by_label("where"), "year=2")
    choose(page, "labels_are", "ends")
    drawer.get_by_label("cumulative").click()
    fill(page, drawer.get_by_placeholder("lowest"), "0")
    choose(page, "for", "a (pay)")
    fill(page, drawer.get_by_placeholder("lowest"), "-5")
    expect(drawer.locator(".dsd-call")).to_contain_text("bounds={'': (0, None), 'a (pay)': (-5, None)}")
    press(page, "Open")
    assert saved_state(page).table["Ash", "a (pay)"] == dsd.Histogram([-5, 5, 10], [1, 3])


@pytest.mark.slow
def test_a_meaning_for_one_column_outlives_an_edit_of_the_pasted_text(page):
    rows = "class,kids,mark\nA,1,97\nA,3,99\nA,99,98\nB,0,60\nB,2,75\nC,1,80\nC,4,70"
    press(page, "Open data")
    drawer = page.locator(".dsd-panels")
    drawer.get_by_label("Pasted cells").fill(rows)
    drawer.locator(".dsd-cells").get_by_role("button", name="99", exact=True).last.click()
    expect(drawer.get_by_label("only in this column")).to_be_checked()
    fill(page, drawer.get_by_label("Meaning"), "NA")
    expect(drawer.locator(".dsd-cells i")).to_have_text(["missing"])
    drawer.get_by_label("Pasted cells").fill(rows.replace("B", "D"))
    expect(drawer.locator(".dsd-cells")).to_contain_text("D")
    expect(drawer.locator(".dsd-call")).to_contain_text("meanings={'kids': {'99': 'NA'}}")
    press(page, "Open")
    table = saved_state(page).table
    assert (table.units, table["A", "kids"].edges[-1], table["A", "mark"].edges[-1]) == (("A", "C", "D"), 3, 99)
