"""Nothing imports a test file. What tests share is in tests/support or in a conftest.py."""

import ast

import pytest

from tests.support.samples import DATA, ROOT


def imports_a_test_file(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            dotted = [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]
            if any(part.startswith("test_") for name in dotted for part in name.split(".")):
                return True
    return False


def test_nothing_imports_a_test_file():
    paths = [path for folder in ("tests", "scripts") for path in (ROOT / folder).rglob("*.py")]
    ours = [path for path in paths if DATA not in path.parents]
    assert ROOT / "tests/models/test_dsd.py" in ours
    assert not [path for path in ours if imports_a_test_file(path.read_text(encoding="utf-8"))]


@pytest.mark.parametrize(
    "source",
    ["from .test_a import b", "from . import test_a", "import tests.io.test_a", "def f():\n    from ..test_a import b"],
)
def test_each_way_to_import_one_is_noticed(source):
    assert imports_a_test_file(source)
