"""One table's rows, written in the many ways that people save them."""

import csv
import io
import re

import openpyxl

UNITS = ["São Paulo", "NA", "007"]


def written(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def workbook(rows, *more_sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for sheet, content in zip(
        [book.active, *(book.create_sheet() for _ in more_sheets)], [rows, *more_sheets], strict=True
    ):
        for row in content:
            sheet.append(
                [float(cell) if re.fullmatch(r"-?[1-9][\d.]*|0\.?\d*(?<!007)", cell) else cell for cell in row]
            )
    book.save(file)
    return file.getvalue()


def thousands(cell):
    return f"{float(cell):,}" if re.fullmatch(r"\d{4,}\.?\d*", cell) else cell


VARIANTS = {
    "clean": written,
    "tabs": lambda rows: written(rows, "\t"),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "old Mac lines": lambda rows: written(rows, lineterminator="\r"),
    "byte-order mark": lambda rows: written(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: written(rows, "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: written(rows).encode("utf-16-be"),
    "code page": lambda rows: written(rows).encode("cp1252"),
    "sep line": lambda rows: "sep=;\n" + written(rows, ";"),
    "decimal commas": lambda rows: written(
        each_cell(rows, lambda c: re.sub(r"(?<=\d),(?=\d)", ";", c).replace(".", ",")), ";"
    ),
    "thousands": lambda rows: written(each_cell(rows, thousands)),
    "Unicode minus": lambda rows: written(each_cell(rows, lambda c: c.replace("-", "−"))),
    "stray spaces": lambda rows: written(each_cell(rows, lambda c: f" {c}\xa0 ")),
    "empty rows": lambda rows: written([part for row in rows for part in (row, [], [""] * 4)]),
    "title and notes": lambda rows: written(
        [["Table 1: income; 2021"], [], *rows, [], ["Source: a survey"], ["Rounded"]]
    ),
    "workbook": workbook,
    "workbook with a cover": lambda rows: workbook([["Read me first"]], [["A title"], *rows]),
}
