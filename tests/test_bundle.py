"""Making a page's script and style small must not change what they mean."""

import pytest

from dsdwidgets.widgets.bundle import compact_script, compact_style


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("const f = (a, b) => {\nreturn a + b;\n};\n", "const f=(a,b)=>{return a+b;};"),
        ("x = a - -b + +c - d++ + e;", "x=a- -b+ +c-d++ +e;"),
        ('say("a, \\" = b", `c = d`, e);', 'say("a, \\" = b",`c = d`,e);'),
        ("say(`${a ? `b, c` : d} = e`, f);\ng = 1;", "say(`${a ? `b, c` : d} = e`, f);\ng=1;"),
        ("a = 1; // b, c;\nd = /[, ]/;\ne = ', ';\n", "a=1;// b, c;\nd=/[, ]/;\ne=', ';\n"),
    ],
)
def test_a_script_keeps_its_text_patterns_and_signs(script, expected):
    assert compact_script(script) == expected


def test_a_style_sheet_loses_only_the_rules_that_need_a_kernel():
    sheet = """.a .bqplot:is(.b, .c), .widget-box { top: 0; }
.a, .a .widget-box { content: "x: y"; }
.a :not(.widget-html) > b { width: calc(1px + 2em); }
"""
    assert compact_style(sheet) == '.a,.a .widget-box{content:"x: y"}.a :not(.widget-html)>b{width:calc(1px + 2em)}'
