"""`dsdwidgets page`"""

import argparse

from .. import datasets
from ..errors import DataError
from ..io.files import write_atomically
from ..state import Snapshot, State
from ..widgets.files.single_file import symmetry_page, workbench_page
from . import reading


def run(words: list[str]) -> int:
    """Write a page, as the words after `dsdwidgets page` ask. Returns the exit status."""
    parser = argparse.ArgumentParser(
        "dsdwidgets page",
        description="Write the workbench as one HTML file, which needs no install.",
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="data or saved work (default: the hematocrit data)")
    parser.add_argument("--output", required=True, metavar="PAGE.html", help="the file to write")
    parser.add_argument("--symmetry", action="store_true", help="write the symmetry explorer instead")
    parser.add_argument("--tour", metavar="WORDS.toml", help="other words for the tour, such as a translation")
    reading.add_options(parser)
    options = parser.parse_args(words)
    if not options.output.lower().endswith((".html", ".htm")):  # this also keeps it from overwriting the data
        raise DataError(f"A browser would not open {options.output!r}. End the name with .html.")
    if options.symmetry and options.files:
        raise DataError("The symmetry explorer has shapes of its own. Leave out the files, or --symmetry.")
    if options.symmetry:
        reading.note_unused(options, "the symmetry explorer has no data and no tour", "tour", "response", "predictors")
    page = symmetry_page() if options.symmetry else workbench_page(work_from(options), options.tour)
    write_atomically(options.output, page)
    print(f"wrote {options.output} ({len(page) / 1000:,.0f} kB)")
    return 0


def work_from(options: argparse.Namespace) -> Snapshot:
    """The files, or else the hematocrit data, with the response and predictors that the flags choose."""
    if not options.files:
        reading.note_unused(options, "no file of data was given")
    data = reading.load(options) if options.files else datasets.hematocrit()
    table, response, predictors = reading.chosen(data, options)
    state = data if isinstance(data, State) else State(table, response, predictors)
    state.choose(response or state.response, predictors)
    return state.snapshot
