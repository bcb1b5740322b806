"""Band labels as people and programs write them, put into the few plain forms that `labels.py` reads."""

import re

from ....text import exact
from ...grid.cells import DASHES
from . import words

SYMBOLS = DASHES | str.maketrans({"≥": ">=", "⩾": ">=", "≧": ">=", "≤": "<=", "⩽": "<=", "≦": "<="})
SYMBOLS |= str.maketrans(dict.fromkeys("$€£¥%*†°", ""))
_N = r"(-?\d[\d.,]*(?: \d{3})*k?)"
_NAME = r"[^\d<>=\s][^\d<>=]{0,30}?"
_OPERATORS = {"below": "<", "up_to": "up to", "above": ">", "at_least": ">=", "or_less": "or less", "or_more": "+"}
# Footnote marks; the R of R$; the yearly amounts after weekly ones; the number that CBS puts after a column's name.
_REMARKS = r"[¹²³⁴]|R(?=\$)|(?<=[\de]) \(\$\d[^()]*\)$|(?<=Jaar)_\d+$|(?<=Ouder)_\d+$"
_FRACTIONS = {"1/2": "0.5", "1/4": "0.25", "3/4": "0.75", "1/8": "0.125"}
_NUMBER_IN_WORDS = re.compile(words.any_of(words.NUMBERS))
_AFTER_A_NUMBER = re.compile(rf"(?<=[\d+k])(?! m$)[ -]?{words.ANY_MEASURE}\.?|\b(?:years?|yrs?)\b")  # but m for males
_TO = re.compile(rf"(?<=[\dk]) {words.any_of(words.phrases('to'))} (?=-?\d|[<>+]|up to)")
# Each pattern, and what takes its place.
_COLUMN_NAMES = [
    (r"^y(\d+)t(\d+)$", r"\1-\2"),  # SDMX's code
    (r"y(\d+)_max$", r" \1+"),  # Eurostat's Y80_MAX
    (r"^(x|[a-z]{3,}|[a-z._]+[._])(\d+)\.(\d+)([._][a-z._]*)?$", r"\1 \2-\3 \4"),  # R turns 0-4 into X0.4
    (r"^(x|[a-z]+\.)(\d+)\.$", r"\1 \2+"),  # and 85+ into X85.
    (r"(?<=[a-z])(?<!turn)(?<!\bc)(under|over|below|above)(?=\d)", r" \1 "),
    (r"(?<=[a-z])\.+(?=[a-z\d])|(?<=\d)\.+(?=[a-z])", " "),
]
_NOTATIONS = [
    (r"([(\[\]]) (?=-?\d)", r"\1"),
    (r"^([^\d(\[]+)\(([^()]*\d.*)\)$(?<![\d ]\d\))", r"\1 \2"),  # Wait([5, 15])
    (rf"[(\[\]]-(?:inf|∞) ?[,;] ?{_N} ?\]", r" <= \1"),
    (rf"[(\[\]]-(?:inf|∞) ?[,;] ?{_N} ?[)\[]", r" < \1"),
    (rf"[(\]]{_N} ?[,;] ?\+?(?:inf|∞) ?[\])\[]", r" > \1"),
    (rf"\[{_N} ?[,;] ?\+?(?:inf|∞) ?[\])\[]", r" >= \1"),
    (rf"{_N} ?(?:-|to) ?(?:inf|∞)(?!\w)", r"\1+"),
    (rf"\({_N} ?[,;] ?{_N}\)", r" > \1 < \2"),
    (r"^([^\d(\[]*)\(([^()]*\d[^()]*)\)", r"\1 \2"),  # Wait(<5)
    (rf"\[{_N} ?- ?{_N}[)\[]", r" \1 < \2"),
    (rf"[(\]]{_N} ?- ?{_N}\]", r" > \1 <= \2"),
    (r"^([^\d(\[]*)\[([^,;\[\]()]*\d[^,;\[\]()]*)[\])]", r"\1 \2"),  # Wait [<5]
    (r"(?<=[a-z])(?=[(\[]-?\d)", " "),  # model matrices: age(0,5]
    (r"\|-+|⊢|├", " < "),  # 10 |- 20
    (rf"{_N} ?(?:-+\||⊣) ?", r" > \1 <= "),
    (r"(?<=\d) ?(?:--|[~〜]) ?(?=\d)", "-"),
    (r"^(\d+) ?[-~〜]$", r"\1+"),
    (rf"{_N} ?<= ?(?:{_NAME})? ?(<=?) ?{_N}", r" >= \1 \2 \3"),  # 120 <= h < 130
    (rf"(?<![>=] )(?<![\d.,-]){_N} ?< ?{_NAME} ?(<=?) ?{_N}", r" > \1 \2 \3"),
    (rf"^{_N} ?<= ?[a-z]?$", r">= \1"),
    (rf"^{_N} ?< ?[a-z]?$", r"> \1"),
    (r"(?<=\d)-(?=[a-z])", " "),
    (r"(?<=\d) (?!million)([a-z/]+) ?(\+|or less)$", r" \2 \1"),  # 100 kW or more
    (rf"(?<=\d) (?!million)([a-z/]+)(?: to | ?- ?)(< )?{_N} \1$", r" - \2\3 \1"),  # 50 kW to 100 kW
]


def without_footnotes(text: str) -> str:
    return re.sub(r"\[\s*(?:notes?\b[^\]]*|\w)\]|\([^\d()]*\)|(?<=\S)\s*\(\d\)", " ", text)


def reworded(label: str) -> str:
    """ "De 5 a 9 años", "Y5-9" and "age_5_9" all become "5 - 9". Words with no known meaning are kept."""
    text = re.sub(_REMARKS, "", label if "(" in label else re.sub(r"(?<=[a-z] )\d\)$", "", label))
    text = re.sub(r"([$€£] ?[\d.]+) ?m\b", r"\1 million", text).translate(SYMBOLS)
    text = re.sub(r"\d(?:\.\d+)?[eE][-+]\d\d", lambda found: exact(float(found[0])), text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])(?!(?<=[\d ]k)[A-Z][a-z]?\b)", " ", text).lower()  # camelCase, but not kW
    if " " not in text:
        text = _replaced(text, _COLUMN_NAMES)
    text = words.folded(without_footnotes(re.sub(r"(?<=\d)_+(?=\d)", "-", text))).replace("⁄", "/")
    text = re.sub(r"(?<![\d/])[13]/[248](?![\d/])", lambda found: _FRACTIONS.get(found[0], found[0]), text)
    text = re.sub(r"(?<=[a-z])(?=[\d<>])|(?<=[\d+])(?=[a-z])(?!k\b)", " ", text).replace("=<", "<=").replace("=>", ">=")
    return _tidied(_replaced(_in_symbols(text), _NOTATIONS))


def _replaced(text: str, rules: list[tuple[str, str]]) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text).strip()
    return text


def _tidied(text: str) -> str:
    return " ".join(text.split()).strip(" :")


def _in_symbols(text: str) -> str:
    operators = {phrase: symbol for meaning, symbol in _OPERATORS.items() for phrase in words.phrases(meaning)}
    text = re.sub(r"(?<=\b[a-z])\. ?", " ", text)  # u. mehr
    text = re.sub(rf"\b(than|under|over|to) an? (?={words.ANY_MEASURE})", r"\1 1 ", text)  # less than a year
    text = words.pattern("thousand").sub("k", _AFTER_A_NUMBER.sub(" ", text))
    text = _AFTER_A_NUMBER.sub(" ", _NUMBER_IN_WORDS.sub(lambda found: str(words.NUMBERS[found[0]]), text))
    text = _tidied(words.pattern("million").sub("million", re.sub(r"(?<=\d) k\b", "k", text)))
    text = words.pattern(*_OPERATORS).sub(lambda found: f" {operators[found[0]]} ", text)
    text = re.sub(r"(?<=\d) y (?=\d)", " - ", _tidied(text))  # Spanish, before the y of Y5-9 goes as a filler
    text = _tidied(words.pattern("filler", "quantity").sub(" ", _AFTER_A_NUMBER.sub(" ", text)))
    return _tidied(_TO.sub(" - ", text).replace(" - +", " +"))
