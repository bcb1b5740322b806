"""A view in JupyterLab leaves the notebook its shortcuts, and says when its kernel is gone."""

import nbformat
import pytest
from playwright.sync_api import expect

from .driver import button, centre, drag, editor, se, slider, tops, value_of
from .serving import FIRST_CURVE, jupyter, run_all_cells, settle, visit

pytestmark = pytest.mark.slow
CELLS = ["import dsdwidgets as dsd\ndsd.Workbench()", "1 + 1"]
NOTEBOOK = "jupyterapp.shell.currentWidget"
GONE = "This view’s Python kernel is gone"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    folder, kernelspec = tmp_path_factory.mktemp("lab"), {"name": "python3", "display_name": "Python 3"}
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), folder / "hosts.ipynb")
    with jupyter("jupyterlab", folder) as address:
        page = visit(browser, f"{address}lab/tree/hosts.ipynb", height=1100, ready=None)
        page.evaluate("""async () => {
            window.commandsRun = [];
            while (!window.jupyterapp) await new Promise(requestAnimationFrame);
            jupyterapp.commands.commandExecuted.connect((_, { id }) => commandsRun.push(id));
        }""")
        yield page
        page.close()


def show_a_new_view(page):
    page.evaluate("document.querySelector('.dsd')?.classList.add('old')")
    run_all_cells(page)
    expect(page.locator(".dsd:not(.old)").locator(FIRST_CURVE).first).to_be_attached(timeout=60_000)
    settle(page)


def commands_run_by(page, *keys):
    page.evaluate("commandsRun.length = 0")
    for key in keys:
        page.keyboard.press(key)
    return page.evaluate("commandsRun")


def test_the_notebook_keeps_its_shortcuts_but_for_those_that_would_change_a_cell(lab):
    show_a_new_view(lab)
    number_box = lab.get_by_label("Type a value for α")
    for control in (slider(lab, 0), button(lab, "Hint"), number_box, tops(editor(lab, 0)).first):
        control.click()
        assert "docmanager:save" in commands_run_by(lab, "Control+s")
        assert commands_run_by(lab, "x", "d", "d", "a", "m", "Shift+M", "1", "Control+z") == []
    assert "runmenu:run" in commands_run_by(lab, "Shift+Enter")


def test_a_control_keeps_the_keys_that_it_uses(lab):
    show_a_new_view(lab)
    slider(lab, 0).click()
    assert commands_run_by(lab, "ArrowUp") == []
    assert value_of(slider(lab, 0)) > 2
    lab.get_by_label("Type a value for α").click()
    assert commands_run_by(lab, "Control+a", "3", "Enter") == []
    assert value_of(slider(lab, 0)) == 3
    button(lab, "Fit").focus()
    assert commands_run_by(lab, "Enter") == []
    expect(lab.get_by_text("KKT").locator("visible=true").first).to_be_visible()
    assert commands_run_by(lab, "ArrowDown") == ["notebook:move-cursor-down"]


def press_on_a_cyrillic_layout(page, letter, cyrillic, commands=()):
    """With Ctrl. `commands` are those that the browser itself binds to the key."""
    key = {"key": cyrillic, "code": f"Key{letter}", "windowsVirtualKeyCode": ord(letter), "modifiers": 2}
    session = page.context.new_cdp_session(page)
    session.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "commands": list(commands), **key})
    session.send("Input.dispatchKeyEvent", {"type": "keyUp", **key})


def test_undo_in_a_view_never_reaches_a_cells_code(lab):
    show_a_new_view(lab)
    code, number_box = lab.locator(".jp-CodeCell .cm-content").nth(1), lab.get_by_label("Type a value for α")
    code.click()
    lab.keyboard.type(" # typed")
    typed = code.inner_text()
    for control in (slider(lab, 0), button(lab, "Hint"), number_box):
        control.click()
        assert commands_run_by(lab, *["Control+z"] * 3) == []
        assert code.inner_text() == typed
        press_on_a_cyrillic_layout(lab, "Z", "я", ["undo"])
        assert (lab.evaluate("commandsRun"), code.inner_text()) == ([], typed)
        expect(control).to_be_focused()

    before = number_box.input_value()
    lab.keyboard.type("7")
    assert number_box.input_value() != before
    for _ in range(3):  # the box's own undo works, and then has nothing left to undo
        lab.keyboard.press("Control+z")
    assert (number_box.input_value(), code.inner_text()) == (before, typed)
    press_on_a_cyrillic_layout(lab, "S", "ы")
    assert "docmanager:save" in lab.evaluate("commandsRun")
    code.click()
    lab.keyboard.press("Control+z")
    expect(code).not_to_have_text(typed)


def test_the_clipboards_keys_reach_the_window_where_vs_code_listens(lab):
    show_a_new_view(lab)
    lab.get_by_label("Type a value for α").click()
    lab.evaluate("window.heard = []; addEventListener('keydown', ({ key }) => key.length === 1 && heard.push(key))")
    keys = [f"{modifier}+{letter}" for modifier in ("Meta", "Control") for letter in "acxv"]
    assert commands_run_by(lab, *keys, "d", "Control+z") == []
    press_on_a_cyrillic_layout(lab, "V", "м")
    assert lab.evaluate("heard") == [*"acxvacxvм"]


def test_after_a_restart_the_view_says_so_once_and_takes_no_input(lab):
    show_a_new_view(lab)
    expect(lab.get_by_text(GONE)).to_be_hidden()
    lab.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    expect(lab.get_by_text(GONE)).to_be_visible()
    expect(lab.locator(".jp-OutputArea img")).to_be_hidden()
    expect(lab.get_by_text("This is a saved picture")).to_be_hidden()
    before = se(lab)
    drag(lab, slider(lab, 0), 30, wait=False)
    slider(lab, 0).press("ArrowRight")
    assert se(lab) == before
    show_a_new_view(lab)
    expect(lab.get_by_text(GONE)).to_be_hidden()
    assert not lab.problems


def test_after_a_shutdown_the_first_request_finds_that_the_kernel_is_gone(lab):
    show_a_new_view(lab)
    lab.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
    lab.mouse.click(*centre(button(lab, "Fit")))
    expect(lab.get_by_text(GONE)).to_be_visible()
    expect(lab.locator(".dsd-wait")).to_have_count(0)
    assert not lab.problems
