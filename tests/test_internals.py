"""All that we rely on in other libraries beyond their public interfaces. An upgrade that changes one fails here.

Each is looked for in the library's own source. When one fails, mend the file that is named, and then the library's
upper limit in pyproject.toml.
"""

import re
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jupyter_core.paths import jupyter_path

from tests.support.samples import ROOT

CELL_OUTPUT, SUSPENDING = "widgets/notebook/cell_output.py", "widgets/notebook/suspending.py"
WIDGET, CONTROLS = "ipywidgets.widgets.widget", "labextensions/@jupyter-widgets/jupyterlab-manager"
BQPLOT, ANYWIDGET, VOILA = "labextensions/bqplot", "labextensions/anywidget", "voila/templates/lab"
RDATA = "rdata.parser._parser"

# Our file; a module, or a folder of Jupyter's; what we rely on; and a pattern that shows it is still there.
INTERNALS = [
    (SUSPENDING, WIDGET, "the registry of open widgets", r"\n_instances\b|\n    widgets = \{\}"),
    (SUSPENDING, WIDGET, "sending nothing if a comm has no kernel", r"self\.comm\.kernel is not None"),
    (SUSPENDING, WIDGET, "opening again under the same id", r"\['comm_id'\] = self\._model_id"),
    (CELL_OUTPUT, WIDGET, "asking a child for its model_id", r'"IPY_MODEL_" \+ x\.model_id'),
    (CELL_OUTPUT, WIDGET, "the trait _view_count", r"_view_count = Int"),
    (CELL_OUTPUT, CONTROLS, "the page's count of views", r"""set\(["']_view_count"""),
    (CELL_OUTPUT, "ipywidgets.widgets.trait_types", "TypedTuple", r"class TypedTuple"),
    (CELL_OUTPUT, "ipykernel.kernelbase", "the request that is being answered", r"def get_parent\("),
    (CELL_OUTPUT, "ipykernel.kernelbase", "a cell's id in that request", r'get\("cellId"\)'),
    ("widgets/building/actions.py", WIDGET, "set_state taking all of a page's values", r"self\.set_state\(state\)"),
    ("widgets/building/layout.py", "ipywidgets.widgets.domwidget", "the trait _dom_classes", r"_dom_classes = "),
    ("widgets/browser/kit/script_widget.js", ANYWIDGET, "widget_manager, where there is no host.getModel",
     r"widget_manager"),
    ("widgets/browser/kit/host.js", CONTROLS, "the class of a view with no kernel", r"jupyter-widgets-disconnected"),
    ("widgets/browser/kit/host.js", "lab/static", "the error for a message to a kernel that is gone", r"Cannot send"),
    ("widgets/browser/charts.css", BQPLOT, "the dashes in a line's style", r'"10,10"[^}]*"2,10"'),
    ("widgets/browser/charts.css", BQPLOT, "the variables for an axis's colours", r"--bq-axis-tick-text-fill"),
    ("widgets/browser/charts.css", BQPLOT, "the variable for a plot's background", r"--bq-plotarea-background-fill"),
    ("widgets/browser/charts.css", BQPLOT, "the parts of a figure that is new", r"(?s)svg-figure.*plotarea_events"),
    ("widgets/workbench/quantile_figure.py", BQPLOT, "loading widgets in an axis's offset", r"offset:\{deserialize"),
    ("widgets/browser/style.css", CONTROLS, "the class of an HTML widget's content", r"widget-html-content"),
    ("state/traits.py", "traitlets.traitlets", "set_trait going through a trait's set", r"\.set\(self, value\)"),
    ("cli/first_kernel.py", "ipykernel.kernelapp", "reading settings before the connection file",
     r"(?s)super\(\)\.initialize\(argv\).*self\.init_connection_file\(\)"),
    ("cli/first_kernel.py", "ipywidgets", "finding the kernel as an extension", r"def load_ipython_extension"),
    ("cli/server/kernel_start.py", "jupyter_client.manager", "keeping our provisioner", r"self\.provisioner is None"),
    ("cli/server/kernel_start.py", "jupyter_client.multikernelmanager", "pre_start_kernel",
     r"= self\.pre_start_kernel\("),
    ("cli/server/kernel_start.py", "voila.notebook_renderer", "writing a page in pieces",
     r"def generate_content_generator"),
    ("cli/server/kernel_start.py", "voila.notebook_renderer", "the renderer's client", r"self\.executor\.kc = "),
    ("cli/server/kernel_start.py", VOILA, "the order of the page: spinner, kernel, settings, cells",
     r'(?s)id="rendered_cells".*kernel_start\(nb\).*id="jupyter-config-data".*cell_generator\('),
    ("cli/server/page_handler.py", "voila.tornado.handler", "sending what get_generator yields",
     r"self\.get_generator\("),
    ("cli/server/__init__.py", "voila.app", "the steps of starting", r"(?s)self\.init_handlers\(\).*self\.listen\(\)"),
    ("cli/server/__init__.py", "jupyter_client.kernelspec", "where kernels are sought", r"def _kernel_dirs_default"),
    ("cli/server/template/index.html.j2", VOILA, "the icon fonts' link", r'<link rel="stylesheet" href="https:'),
    ("cli/server/template/theme.js", VOILA, "the body's marks of a theme", r"theme-dark.*data-jp-theme-light"),
    ("io/grid/statistical_files.py", "pandas.io.stata", "the name of each column's value labels", r"self\._lbllist = "),
    ("io/grid/statistical_files.py", "pandas.io.sas.sas_xport", "rows' sizes", r"(?s)\.record_length = .*\.nobs = "),
    ("io/grid/statistical_files.py", "pandas.io.sas.sas7bdat", "rows' sizes", r"(?s)\.row_length = .*\.row_count = "),
    ("io/grid/r_data.py", RDATA, "the fields of a parsed node", r"(?s)class RObject:.*?value: .*?attributes: .*?tag: "),
    ("io/grid/r_data.py", RDATA, "a list's node holding its head and its tail", r"value = \(car, cdr\)"),
    ("io/grid/r_data.py", RDATA, "the length of a sequence such as 1:n", r"n = int\(state\.value\[0\]\)"),
    ("io/grid/r_data.py", RDATA, "the names of such sequences", r'b"compact_intseq": '),
]  # fmt: skip


@cache
def source_of(place):
    if "/" not in place:
        # Not imported: ipykernel would put its own comms in the place of those that other tests have open.
        return Path(find_spec(place).origin).read_text(encoding="utf-8")
    folder = next(folder for folder in map(Path, jupyter_path(place)) if folder.exists())
    files = sorted(file for file in folder.rglob("*") if file.suffix in (".js", ".j2"))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def test_each_internal_is_as_we_expect():
    changed = [
        f"dsdwidgets/{ours} relies on {what}, in {theirs}, which no longer matches {pattern}"
        for ours, theirs, what, pattern in INTERNALS
        if (theirs != RDATA or find_spec("rdata")) and not re.search(pattern, source_of(theirs))  # rdata is optional
    ]
    if not hasattr(threading.RLock(), "_is_owned"):
        changed.append("dsdwidgets/state/thread_lock.py relies on RLock._is_owned, which this Python lacks")
    assert not changed, "\n".join(changed)


def test_the_files_that_are_named_exist():
    assert all((ROOT / "dsdwidgets" / ours).exists() for ours, *_ in INTERNALS)
