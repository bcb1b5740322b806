"""python -m scripts.pages: rebuilds the single-file pages in docs/."""

from pathlib import Path

from dsdwidgets.cli import main

DOCS = Path(__file__).parents[1] / "docs"

if __name__ == "__main__":
    main(["page", "--output", str(DOCS / "workbench.html")])
    main(["page", "--symmetry", "--output", str(DOCS / "symmetry.html")])
