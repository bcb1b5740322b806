"""The scripts and style sheets of browser/, as `python -m scripts.build` bundled and minified them in generated/."""

from functools import cache
from importlib import resources

from .charts import line_styles

_FOLDER = resources.files(__package__) / "generated"


@cache
def bundle(name: str) -> str:
    """A script with all that it imports, such as "kit/slider.js", or a style sheet."""
    text = _FOLDER.joinpath(*name.split("/")).read_text(encoding="utf-8")
    _header, _, code = text.partition("\n")
    return code.strip()


@cache
def style_sheet(*names: str) -> str:
    """The CSS of the line styles, then style.css, then the named style sheets. With no names, all the others."""
    others = sorted(file.name for file in _FOLDER.iterdir() if file.name.endswith(".css") and file.name != "style.css")
    return "\n".join([line_styles.as_css(), *(bundle(name) for name in ["style.css", *(names or others)])])
