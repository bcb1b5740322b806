"""The rules for reading, in the phases in which they run.

Each rule has the shapes of table that it is for, its reason, and a small table (rows parted by " | ") that would be
read differently without it. Each phase says what its rules may assume, and what is settled when it ends.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...errors import DataError, NoTableError
from ...options import FORMS
from .draft import SHAPES_OF_FORM, Draft, Shape
from .rules import across, axes, body, column_kinds, down, long, meanings, stacked, sums, tables, wide


class ReadingRule(NamedTuple):
    apply: Callable[[Draft], None]
    shapes: Shape
    why: str
    example: str = ""  # none for a rule that follows an option, or a file's own marks

    @property
    def name(self) -> str:
        return self.apply.__name__.replace("_", " ")


class Phase(NamedTuple):
    name: str
    assumes: str
    settles: str
    rules: list[ReadingRule]
    check: Callable[[Draft], None] | None = None  # refuses a file for which the phase could not settle that


def run_rules(draft: Draft) -> None:
    """Raises the DataError of the first rule, or phase, that cannot go on."""
    for phase in PHASES:
        for rule in phase.rules:
            if rule.shapes & draft.shape:
                _apply(rule, draft)
        if phase.check:
            phase.check(draft)


def _apply(rule: ReadingRule, draft: Draft) -> None:
    shape, had_data = draft.shape, bool(draft.header and len(draft.data))
    draft.rows.rule = draft.columns.rule = rule.name
    rule.apply(draft)
    assert draft.shape in shape, f"The rule {rule.name!r} changed a shape that was settled."
    if had_data:  # the next rule may assume that some are left
        draft.check_data()


def _check_shape(draft: Draft) -> None:
    if len(draft.shape) > 1:
        raise NoTableError(f"{draft.grid.name} does not look like {FORMS[draft.form]}.")


def _check_header(draft: Draft) -> None:
    if draft.shape is BINS and not (draft.columns.having("lower") and draft.columns.having("upper")):
        raise DataError(f"{draft.grid.name} needs a column of lower bounds and one of upper bounds.")
    draft.check_data()


ACROSS, DOWN, BINS, LEVELS, WIDE = Shape.ACROSS, Shape.DOWN, Shape.BINS, Shape.LEVELS, Shape.WIDE
SYMBOLIC, HUB, RECORDS = Shape.SYMBOLIC, Shape.HUB, Shape.RECORDS
BANDS = SHAPES_OF_FORM["bands"]
ANY = ~Shape(0)
FREE_FORM = ~(SYMBOLIC | HUB)  # those two are written by programs, with nothing around the table

# fmt: off
PHASES = [
    Phase("cells",
          assumes="The grid has a row. It has no header yet, and its shape is not known.",
          settles="Which column each cell is in, and which rows where= keeps.",
          rules=[
        ReadingRule(body.short_header, ANY,
            "R writes no header over its row names.",
            "0-4,5-9 | Ash,1,3"),
        ReadingRule(body.rows_asked_for, ANY,
            "where= keeps some of the rows."),
    ]),
    Phase("shape",
          assumes="Each cell is in its column. A rule runs if one of its shapes is still possible.",
          settles="The one shape, and with it the header of a table of histograms.",
          check=_check_shape,
          rules=[
        ReadingRule(axes.row_or_column_of_bands, BANDS,
            "The bands are in the row or column that reads most plainly as bands.",
            "town,0-4,5-9 | Ash,1,3"),
        ReadingRule(tables.symbolic_object, SYMBOLIC,
            "R's symbolic objects have a row for each unit, named first."),
        ReadingRule(long.forecast_hub, HUB,
            "In a forecast hub's file, the rows of quantiles count, and the tasks are units.",
            "location,output_type,output_type_id,value | Ash,quantile,0.1,2 | Ash,quantile,0.9,8 | Ash,mean,NA,5"),
        ReadingRule(tables.header_of_histograms, BINS | LEVELS | WIDE,
            "The header is the first row that shows bins, intervals or quantiles.",
            "A title | town,xMin,xMax | Ash,1,3"),
    ]),
    Phase("header",
          assumes="The shape is known. There may be nothing under the header.",
          settles="The header, the columns' names, the bounds of bins, and that there is a row of data.",
          check=_check_header,
          rules=[
        ReadingRule(across.header_of_labels, ACROSS,
            "The rows next to the labels may say more about their columns.",
            ",Men,,Women, | town,0-4,5-9,0-4,5-9 | Ash,1,3,2,2"),
        ReadingRule(down.header_above_the_bands, DOWN,
            "The header is the last row of names above the first band.",
            "A title | age,Ash | Total,4 | 0-4,1 | 5-9,3"),
        ReadingRule(long.columns_of_bins, BINS,
            "Bounds, weights and variables go by their usual names.",
            "town,from,to,n | Ash,0,5,1 | Ash,5,9,3"),
        ReadingRule(body.records_header, RECORDS,
            "The header is the first row that is as wide as the records.",
            "A title | town,pay | Ash,1 | Ash,3"),
    ]),
    Phase("body",
          assumes="There is a header, and a row of data.",
          settles="Which rows and columns stand around the table, such as notes.",
          rules=[
        ReadingRule(meanings.meanings_in_one_column, ANY,
            "A meaning that is kept to a column takes the place of its text there."),
        ReadingRule(body.repeated_header, FREE_FORM,
            "A table that runs over pages repeats its header.",
            "town,0-4,5-9 | Ash,1,3 | town,0-4,5-9 | Elm,2,2"),
        ReadingRule(body.comments, FREE_FORM,
            "A row that begins with # and has no values is a comment.",
            "town,xMin,xMax | # checked | Ash,1,3"),
        ReadingRule(body.row_of_measures, BINS | LEVELS | WIDE | RECORDS,
            "A row such as cm, cm under the header is no unit.",
            "town,xMin,xMax | ,cm,cm | Ash,1,3"),
        ReadingRule(body.footnotes, FREE_FORM,
            "Last rows that have no values, and look like notes, are notes.",
            "year,0-4,5-9 | 2030,1,3 | Table information:"),
        ReadingRule(body.last_row_of_totals, ACROSS | BINS | WIDE | RECORDS,
            "A last row called Total, with no more name, is no unit.",
            "town,xMin,xMax | Ash,1,3 | Elm,2,4 | Total,3,7"),
        ReadingRule(body.cells_beside_the_table, FREE_FORM,
            "Words beyond an empty column are a key. Other cells need a header.",
            "town,xMin,xMax | Ash,1,3,,Key"),
    ]),
    Phase("roles",
          assumes="There is a header, and a row of data. Notes have been set aside.",
          settles="A role for each row and column, from its words and its kinds of cell.",
          rules=[
        ReadingRule(across.columns_that_are_no_bands, ACROSS,
            "Totals, margins of error, means and the like go by their names.",
            "town,0-4,0-4 MOE,5-9,Total | Ash,1,7,3,4"),
        ReadingRule(across.repeated_columns, ACROSS,
            "A profile may give one column under two topics.",
            "town,0-4,5-9,5-9 | Ash,1,3,3 | Elm,2,2,2 | Oak,4,1,1 | Yew,3,5,5"),
        ReadingRule(across.ruled_lines, ACROSS,
            "A row of dashes is no unit.",
            "town,0-4,5-9 | --,--,-- | Ash,1,3"),
        ReadingRule(down.rows_that_are_no_bands, DOWN,
            "Totals, margins of error and headings go by their labels.",
            "age,Ash | 0-4,1 | 5-9,3 | Total,4"),
        ReadingRule(down.columns_of_numbers, DOWN,
            "Numbers beside the bands are counts, unless a later rule says otherwise.",
            "age,Ash | 0-4,1 | 5-9,3"),
        ReadingRule(down.margins_of_error, DOWN,
            "A margin of error is no count.",
            "age,Ash,MOE | 0-4,1,7 | 5-9,3,7"),
        ReadingRule(column_kinds.rows_of_other_measures, BANDS,
            "A column may say which rows are counts, and which percentages.",
            "town,measure,0-4,5-9 | Ash,Number,1,3 | Ash,Percent,25,75"),
        ReadingRule(down.numbers_that_are_no_counts, DOWN,
            "Years, codes and the rows' own numbers are numbers too.",
            "year,age,Ash | 2030,0-4,1 | 2030,5-9,3"),
        ReadingRule(across.units_of_the_rows, ACROSS,
            "One column names the units if one can, and a name is better than a code.",
            "code,town,0-4,5-9 | E1,Ash,1,3 | E2,Elm,2,2"),
        ReadingRule(stacked.codes_of_bands, DOWN,
            "A column in which each text goes with one band names no unit.",
            "item,town,age,n | aa,Ash,0-4,1 | bb,Ash,5-9,3 | cc,Elm,0-4,2 | dd,Elm,5-9,2"),
        ReadingRule(stacked.section_headings, DOWN,
            "Bands may come again under each of several headings.",
            "age,Ash | Men | 0-4,1 | 5-9,3 | Women | 0-4,2 | 5-9,2"),
        ReadingRule(stacked.numbered_key, DOWN,
            "If nothing else tells rows apart, a column with a few numbers may.",
            "age,round,n | 0-4,10,1 | 5-9,10,3 | 0-4,20,2 | 5-9,20,2"),
        ReadingRule(stacked.columns_that_tell_units_apart, DOWN,
            "As few columns as will tell the units apart name them, as in Leeds / 2030.",
            "town,age,n | Ash,0-4,1 | Ash,5-9,3 | Elm,0-4,2 | Elm,5-9,2"),
        ReadingRule(stacked.names_beside_codes, DOWN,
            "A code alone says little, so the name that goes with it is added.",
            "id,town,age,n | A1,Ash,Y0,1 | A1,Ash,Y1,3 | A2,Ash,Y0,2 | A2,Ash,Y1,2 | E1,Elm,Y0,4 | E1,Elm,Y1,1"),
        ReadingRule(down.stacked_counts, DOWN,
            "A column called count or value is the only one. Otherwise each is a variable.",
            "town,age,n,rate per 100 | Ash,0-4,1,7 | Ash,5-9,3,8 | Elm,0-4,2,9 | Elm,5-9,2,6"),
        ReadingRule(down.column_of_totals, DOWN,
            "Beside a column for each unit, one called Total adds them up.",
            "age,Ash,Elm,Total | 0-4,1,2,3 | 5-9,3,2,5"),
        ReadingRule(stacked.names_of_the_first_release, BANDS,
            "Release 0.1.0 read labels in plain English, and their names must not change. A set of bands keeps its "
            "own words, a column called All is a unit, and in a tidy table all that describes a unit names it.",
            "year,town,age,n | 2030,Ash,0-4,1 | 2030,Ash,5-9,3 | 2030,Elm,0-4,2 | 2030,Elm,5-9,2"),
        ReadingRule(long.units_and_counts_of_bins, BINS,
            "Numbers beside bounds that follow one another are counts.",
            "from,to,Ash,Elm | 0,5,1,2 | 5,9,3,2"),
        ReadingRule(long.summaries_among_levels, LEVELS,
            "A mean or a count among the quantiles is none of them.",
            ",Ash | mean,4 | min,1 | 50%,3 | max,9"),
        ReadingRule(long.values_beside_levels, LEVELS,
            "Numbers that change with the level are values. Others may name units.",
            "town,quantile,pay,horizon | Ash,0.1,2,1 | Ash,0.9,8,1 | Ash,0.1,3,2 | Ash,0.9,9,2"),
        ReadingRule(wide.quantiles_across, WIDE,
            "Columns such as p10, median and p90 are one variable's quantiles.",
            "town,p10,median,p90 | Ash,1,3,8"),
        ReadingRule(wide.rsda_columns, WIDE,
            "RSDA puts a mark such as $I before each variable.",
            "town;$I;Pulse;Pulse | Ash;$I;44;68"),
        ReadingRule(wide.columns_of_notation, WIDE,
            "A column with cells such as [25; 53] is a variable.",
            "Pulse,town | [44;68],Ash"),
        ReadingRule(wide.pairs_of_bounds, WIDE,
            "Two columns whose names differ only in min and max are one variable.",
            "town,xMin,xMax | Ash,1,3"),
        ReadingRule(wide.one_pair_as_bins, WIDE,
            "One pair of bounds that follow on, beside counts, are a histogram's bins.",
            "town,wait_min,wait_max,count | Ash,0,5,1 | Ash,5,9,3"),
        ReadingRule(wide.column_of_names, WIDE,
            "Units are in the column so named, or the first that tells rows apart.",
            "xMin,xMax,town | 1,3,Ash"),
        ReadingRule(wide.plain_numbers, WIDE,
            "Any other column of numbers is a variable of points.",
            "town,xMin,xMax,area | Ash,1,3,7"),
        ReadingRule(body.records_columns, RECORDS,
            "Numbers are values, and a column of repeated names gives groups.",
            "town,pay | Ash,1 | Ash,3"),
        ReadingRule(body.columns_asked_for, ANY,
            "columns= chooses among the columns of values."),
        ReadingRule(down.columns_that_could_be_counts, DOWN,
            "Numbers that vary as counts do are not left out in silence.",
            "port,cod,hake,length | Aa,11,14,10-19 | Aa,33,35,20-39 | Be,21,26,10-19 | Be,44,47,20-39"),
        ReadingRule(meanings.meanings_of_values_and_names, ANY,
            "Any other meaning is for a label, or else for values, or else for a name."),
    ]),
    Phase("sums",
          assumes="A frequency table has its bands, counts and units, so `counts_of(draft)` can gather them.",
          settles="Which counts repeat or add up others, and so which bands each unit uses.",
          rules=[
        ReadingRule(sums.bands_again_as_percentages, BANDS,
            "Percentages that only repeat the counts add nothing.",
            "town,0-4,5-9,0-4 (%),5-9 (%) | Ash,1,3,25,75"),
        ReadingRule(sums.columns_again_as_percentages, DOWN,
            "Nor does a column of them.",
            "age,Ash,Ash % | 0-4,1,25 | 5-9,3,75"),
        ReadingRule(sums.midpoints, BANDS,
            "Numbers that are the middles of their bands are no counts.",
            "height,x,Ash | 5-10,7.5,4 | 10-15,12.5,9"),
        ReadingRule(sums.one_band_in_each_unit, BANDS,
            "If most units have one band, they are not the units.",
            "town,age,n | Ash,0-4,1 | Elm,0-4,3 | Oak,5-9,2 | Oak,0-4,2 | Yew,5-9,6"),
        ReadingRule(sums.records_beside_bare_numbers, DOWN,
            "Measurements beside a column of ages are raw records.",
            "child,age,height | A,7,1.2 | A,8,1.3 | B,7,1.1 | B,8,1.4"),
        ReadingRule(sums.bands_in_no_set, BANDS,
            "A band that is alone under its heading makes no histogram.",
            "town,Men 0-4,Men 5-9,Women 0-4 | Ash,1,3,2"),
        ReadingRule(sums.overlapping_bands, BANDS,
            "Each unit gets the finest bands that hold all its counts.",
            "town,0-4,5-9,3-6 | Ash,1,3,2"),
        ReadingRule(sums.totals_by_another_name, BANDS,
            "Numbers that equal the bands' sum are totals, whatever they are called.",
            "town,Residents,0-4,5-9 | Ash,4,1,3"),
    ]),
]
# fmt: on
