"""The rules, in the order in which they run, and the choice of a file's form and sheet.

Each rule has the shapes of table that it is for, its reason, and a small table (rows parted by " | ") that would be
read differently without it. To teach the readers something, write a function in rules/ and add it here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import DataError, NoTableError, option, refusal
from ...text import listing
from ..findings import Note, Warn
from ..grid.formats import Book
from ..grid.grid import Grid, count_distinct
from .counts import counts_of
from .draft import FORMS, LEFT_OUT, Draft
from .options import DIRECTIONS, Options
from .rules import across, axes, body, down, judging, long, stacked, sums, tables, wide
from .sets import band_sets
from .spans import bin_edges


class Rule(NamedTuple):
    apply: Callable[[Draft], None]
    shapes: str
    why: str
    example: str = ""  # none for a rule that follows an option, or a file's own marks

    @property
    def name(self) -> str:
        return self.apply.__name__.replace("_", " ")


BANDS = "across down"
ANY = "across down bins levels wide records"

# fmt: off
RULES = [
    # Where the table is
    Rule(body.short_header, "bands table records", "R writes no header over its row names.",
         "0-4,5-9 | Ash,1,3"),
    Rule(body.rows_asked_for, "bands table records", "where= keeps some of the rows."),
    Rule(axes.row_or_column_of_bands, "bands", "The bands are in the row or column that reads most plainly as bands.",
         "town,0-4,5-9 | Ash,1,3"),
    Rule(across.header_of_labels, "across", "The rows next to the labels may say more about their columns.",
         ",Men,,Women, | town,0-4,5-9,0-4,5-9 | Ash,1,3,2,2"),
    Rule(down.header_above_the_bands, "down", "The header is the last row of names above the first band.",
         "A title | age,Ash | Total,4 | 0-4,1 | 5-9,3"),
    Rule(tables.symbolic_object, "table", "R's symbolic objects have a row for each unit, named first."),
    Rule(long.forecast_hub, "table", "In a forecast hub's file, the rows of quantiles count, and the tasks are units.",
         "location,output_type,output_type_id,value | Ash,quantile,0.1,2 | Ash,quantile,0.9,8 | Ash,mean,NA,5"),
    Rule(tables.header_of_histograms, "table", "The header is the first row that shows bins, intervals or quantiles.",
         "A title | town,xMin,xMax | Ash,1,3"),
    Rule(long.columns_of_bins, "bins", "Bounds, weights and variables go by their usual names.",
         "town,from,to,n | Ash,0,5,1 | Ash,5,9,3"),
    Rule(body.records_header, "records", "The header is the first row that is as wide as the records.",
         "A title | town,pay | Ash,1 | Ash,3"),
    # What stands around the data
    Rule(body.repeated_header, ANY, "A table that runs over pages repeats its header.",
         "town,0-4,5-9 | Ash,1,3 | town,0-4,5-9 | Elm,2,2"),
    Rule(body.comments, ANY, "A row that begins with # and has no values is a comment.",
         "town,xMin,xMax | # checked | Ash,1,3"),
    Rule(body.row_of_measures, "bins levels wide records", "A row such as cm, cm under the header is no unit.",
         "town,xMin,xMax | ,cm,cm | Ash,1,3"),
    Rule(body.footnotes, ANY, "Last rows that have no values, and look like notes, are notes.",
         "year,0-4,5-9 | 2030,1,3 | Table information:"),
    Rule(body.last_row_of_totals, "across bins wide records", "A last row called Total, with no more name, is no unit.",
         "town,xMin,xMax | Ash,1,3 | Elm,2,4 | Total,3,7"),
    Rule(body.cells_beside_the_table, ANY, "Words beyond an empty column are a key. Other cells need a header.",
         "town,xMin,xMax | Ash,1,3,,Key"),
    # Bands across the top
    Rule(across.columns_that_are_no_bands, "across", "Totals, margins of error, means and the like go by their names.",
         "town,0-4,0-4 MOE,5-9,Total | Ash,1,7,3,4"),
    Rule(across.repeated_columns, "across", "A profile may give one column under two topics.",
         "town,0-4,5-9,5-9 | Ash,1,3,3 | Elm,2,2,2 | Oak,4,1,1 | Yew,3,5,5"),
    Rule(across.ruled_lines, "across", "A row of dashes is no unit.",
         "town,0-4,5-9 | --,--,-- | Ash,1,3"),
    # Bands down a column
    Rule(down.rows_that_are_no_bands, "down", "Totals, margins of error and headings go by their labels.",
         "age,Ash | 0-4,1 | 5-9,3 | Total,4"),
    Rule(down.columns_of_numbers, "down", "Numbers beside the bands are counts, unless a later rule says otherwise.",
         "age,Ash | 0-4,1 | 5-9,3"),
    Rule(down.margins_of_error, "down", "A margin of error is no count.",
         "age,Ash,MOE | 0-4,1,7 | 5-9,3,7"),
    Rule(judging.rows_of_other_measures, BANDS, "A column may say which rows are counts, and which percentages.",
         "town,measure,0-4,5-9 | Ash,Number,1,3 | Ash,Percent,25,75"),
    Rule(down.numbers_that_are_no_counts, "down", "Years, codes and the rows' own numbers are numbers too.",
         "year,age,Ash | 2030,0-4,1 | 2030,5-9,3"),
    # What names the units of a frequency table
    Rule(across.units_of_the_rows, "across", "One column names the units if one can, and a name is better than a code.",
         "code,town,0-4,5-9 | E1,Ash,1,3 | E2,Elm,2,2"),
    Rule(stacked.codes_of_bands, "down", "A column in which each text goes with one band names no unit.",
         "town,key,age,n | Ash,a,0-4,1 | Ash,b,5-9,3 | Elm,c,0-4,2 | Elm,d,5-9,2"),
    Rule(stacked.section_headings, "down", "Bands may come again under each of several headings.",
         "age,Ash | Men | 0-4,1 | 5-9,3 | Women | 0-4,2 | 5-9,2"),
    Rule(stacked.numbered_key, "down", "If nothing else tells rows apart, a column with a few numbers may.",
         "age,round,n | 0-4,10,1 | 5-9,10,3 | 0-4,20,2 | 5-9,20,2"),
    Rule(stacked.columns_that_tell_units_apart, "down", "As few columns as will tell the units apart name them.",
         "town,age,n | Ash,0-4,1 | Ash,5-9,3 | Elm,0-4,2 | Elm,5-9,2"),
    Rule(stacked.names_beside_codes, "down", "A code alone says little, so the name that goes with it is added.",
         "id,town,age,n | A1,Ash,Y0,1 | A1,Ash,Y1,3 | A2,Ash,Y0,2 | A2,Ash,Y1,2 | E1,Elm,Y0,4 | E1,Elm,Y1,1"),
    Rule(down.stacked_counts, "down", "A column called count or value is the only one. Otherwise each is a variable.",
         "town,age,n,rate per 100 | Ash,0-4,1,7 | Ash,5-9,3,8 | Elm,0-4,2,9 | Elm,5-9,2,6"),
    Rule(down.column_of_totals, "down", "Beside a column for each unit, one called Total adds them up.",
         "age,Ash,Elm,Total | 0-4,1,2,3 | 5-9,3,2,5"),
    Rule(stacked.names_of_the_first_release, BANDS,
         "Release 0.1.0 read labels in plain English, and their names must not change. A set of bands keeps its own "
         "words, a column called All is a unit, and in an uncluttered table all that describes a unit names it.",
         "year,town,age,n | 2030,Ash,0-4,1 | 2030,Ash,5-9,3 | 2030,Elm,0-4,2 | 2030,Elm,5-9,2"),
    # A row for each bin, or for each quantile
    Rule(long.units_and_counts_of_bins, "bins", "Numbers beside bounds that follow one another are counts.",
         "from,to,Ash,Elm | 0,5,1,2 | 5,9,3,2"),
    Rule(long.summaries_among_levels, "levels", "A mean or a count among the quantiles is none of them.",
         ",Ash | mean,4 | min,1 | 50%,3 | max,9"),
    Rule(long.values_beside_levels, "levels", "Numbers that change with the level are values. Others may name units.",
         "town,quantile,pay,horizon | Ash,0.1,2,1 | Ash,0.9,8,1 | Ash,0.1,3,2 | Ash,0.9,9,2"),
    # A row for each unit
    Rule(wide.quantiles_across, "wide", "Columns such as p10, median and p90 are one variable's quantiles.",
         "town,p10,median,p90 | Ash,1,3,8"),
    Rule(wide.rsda_columns, "wide", "RSDA puts a mark such as $I before each variable.",
         "town;$I;Pulse;Pulse | Ash;$I;44;68"),
    Rule(wide.columns_of_notation, "wide", "A column with cells such as [25; 53] is a variable.",
         "Pulse,town | [44;68],Ash"),
    Rule(wide.pairs_of_bounds, "wide", "Two columns whose names differ only in min and max are one variable.",
         "town,xMin,xMax | Ash,1,3"),
    Rule(wide.one_pair_as_bins, "wide", "One pair of bounds that follow on, beside counts, are a histogram's bins.",
         "town,wait_min,wait_max,count | Ash,0,5,1 | Ash,5,9,3"),
    Rule(wide.column_of_names, "wide", "Units are in the column so named, or the first that tells rows apart.",
         "xMin,xMax,town | 1,3,Ash"),
    Rule(wide.plain_numbers, "wide", "Any other column of numbers is a variable of points.",
         "town,xMin,xMax,area | Ash,1,3,7"),
    Rule(body.records_columns, "records", "Numbers are values, and the first column of repeated words gives groups.",
         "town,pay | Ash,1 | Ash,3"),
    Rule(body.columns_asked_for, ANY + " symbolic hub", "columns= chooses among the columns of values."),
    Rule(down.columns_that_could_be_counts, "down", "Numbers that vary as counts do are not left out in silence.",
         "port,cod,hake,length | Aa,11,14,10-19 | Aa,33,35,20-39 | Be,21,26,10-19 | Be,44,47,20-39"),
    # What a frequency table's arithmetic shows
    Rule(sums.bands_again_as_percentages, BANDS, "Percentages that only repeat the counts add nothing.",
         "town,0-4,5-9,0-4 (%),5-9 (%) | Ash,1,3,25,75"),
    Rule(sums.columns_again_as_percentages, "down", "Nor does a column of them.",
         "age,Ash,Ash % | 0-4,1,25 | 5-9,3,75"),
    Rule(sums.midpoints, BANDS, "Numbers that are the middles of their bands are no counts.",
         "height,x,Ash | 5-10,7.5,4 | 10-15,12.5,9"),
    Rule(sums.one_band_in_each_unit, BANDS, "If most units have one band, they are not the units.",
         "town,age,n | Ash,0-4,1 | Elm,0-4,3 | Oak,5-9,2 | Oak,0-4,2 | Yew,5-9,6"),
    Rule(sums.records_beside_bare_numbers, "down", "Measurements beside a column of ages are raw records.",
         "child,age,height | A,7,1.2 | A,8,1.3 | B,7,1.1 | B,8,1.4"),
    Rule(sums.bands_in_no_set, BANDS, "A band that is alone under its heading makes no histogram.",
         "town,Men 0-4,Men 5-9,Women 0-4 | Ash,1,3,2"),
    Rule(sums.overlapping_bands, BANDS, "Each unit gets the finest bands that hold all its counts.",
         "town,0-4,5-9,0-9 | Ash,1,3,4"),
    Rule(sums.totals_by_another_name, BANDS, "Numbers that equal the bands' sum are totals, whatever they are called.",
         "town,Residents,0-4,5-9 | Ash,4,1,3"),
]
# fmt: on


def propose_as(grid: Grid, form: str, options: Options) -> Draft:
    """Runs the rules. A fault is kept in the draft, not raised."""
    draft = Draft(grid, form, options)
    try:
        for rule in RULES:
            if draft.shape in rule.shapes.split():
                draft.rows.rule = draft.columns.rule = rule.name
                rule.apply(draft)
    except DataError as error:
        draft.problem = error
        if draft.may_be_records:
            doubt = f"has no row or column of band labels, unless column {draft.band_column + 1} is one"
            draft.problem = NoTableError(f"{grid.name} {doubt}. Then: " + str(error))
        elif draft.counts:
            draft.findings.obstacles += draft.counts.findings.obstacles
        draft.findings.refuse(draft.problem)
    return draft


def propose(grid: Grid, options: Options) -> Draft:
    """The draft for the form that was chosen, or else for the likeliest."""
    if options.form or options.labels_are or options.cumulative or options.labels not in (None, *DIRECTIONS):
        return propose_as(grid, options.form or "bands", options)
    table = propose_as(grid, "table", options)
    if table.is_recognised and not _may_be_cut_labels(table):
        return table
    bands = propose_as(grid, "bands", options)
    if table.is_recognised:
        return bands if _follow_one_another(bands) else table
    if bands.is_recognised and not _may_be_records(bands):
        return bands
    records = propose_as(grid, "records", options)
    return records if records.is_recognised else table


def _may_be_cut_labels(table: Draft) -> bool:
    """One column of (0,5], (5,10] beside plain numbers is a table of intervals, or R's labels beside their counts."""
    grid, rows = table.grid, table.data[:50]
    ends = [{text[0] + text[-1] for text in grid.distinct(i, rows)} for i in range(min(grid.width, 50))]
    bracketed = [each for each in ends if each & {"(]", "[)", "[]", "{}", "[["}]
    return len(bracketed) == 1 and bool(bracketed[0] & {"(]", "[)", "[["}) and not table.columns.having("lower")


def _follow_one_another(bands: Draft) -> bool:
    """Whether the intervals leave no gap, and none is left out."""
    if bands.findings.obstacles or bands.rows.having(*LEFT_OUT) or counts_of(bands).findings.obstacles:
        return False
    edges = (bin_edges(each.bands_of(np.any(each.used, axis=0))) for each in band_sets(counts_of(bands))[0])
    return all(high >= low for lows, highs in edges for high, low in zip(highs, lows[1:], strict=False))


def _may_be_records(bands: Draft) -> bool:
    """Records may have a column of age groups. Then each group comes many times, and nothing tells the rows apart."""
    if bands.shape != "down" or bands.columns.chosen.any() or not (bands.problem or counts_of(bands).has_repeats):
        return False
    different = count_distinct(*map(bands.cells, bands.columns.having("band", "unit")))
    return isinstance(bands.problem, sums.NoHistogramError) or 3 * different < 2 * len(bands.data)


def propose_for(book: Book, options: Options) -> Draft:
    """The draft for a file's one table. Of several sheets, the one of the first form in `FORMS` that any has."""
    titles, drafts, skipped = book.titles(options.sheet), {}, dict(book.skipped)
    for title in titles:
        try:
            drafts[title] = propose(book.grid(title, options.decimal), options)
        except DataError as error:
            if len(titles) == 1:
                raise
            skipped |= {} if isinstance(error, NoTableError) else {title: str(error)}
    by_form = ([each for each in drafts if drafts[each].form == form and drafts[each].is_recognised] for form in FORMS)
    found = next(filter(None, by_form), titles)
    if len(found) != 1:
        fault = "no sheet that is plainly such a table" if found is titles else "more than one sheet with such a table"
        rest = "".join(f" Skipped {title!r}: {why}" for title, why in list(skipped.items())[:8])
        mend = option("sheet") + f", from {listing(found, 20)}.{rest}".removesuffix(".")
        raise refusal(f"{book.name} has {fault}. Choose with", mend, NoTableError)
    draft = drafts[found[0]]
    draft.options = draft.options.given(sheet=found[0] or None)
    for title, why in skipped.items():
        draft.findings.add(Note.SKIPPED if options.sheet else Warn.SKIPPED, name=title, why=why)
    return draft
