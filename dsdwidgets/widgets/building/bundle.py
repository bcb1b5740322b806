"""The scripts and style sheets of browser/, as `npm run build` bundled and minified them in generated/.

They are read each time, and not kept, so that a developer's reload shows what `npm run watch` has just built.
"""

from pathlib import Path

from ..charts import line_styles

GENERATED = Path(__file__).parents[1] / "generated"


def bundle(name: str) -> str:
    """A script with all that it imports, such as "kit/slider.js", or a style sheet."""
    _header, _, code = (GENERATED / name).read_text(encoding="utf-8").partition("\n")
    return code.strip()


def style_sheet(*names: str) -> str:
    """The CSS of the line styles, then style.css, then the named style sheets. With no names, all the others."""
    others = sorted(file.name for file in GENERATED.glob("*.css") if file.name != "style.css")
    return "\n".join([line_styles.as_css(), *(bundle(name) for name in ["style.css", *(names or others)])])
