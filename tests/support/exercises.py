"""Running the commands that set and mark exercises, and reading their files."""

import json
import re

from dsdwidgets.cli import main

DATA_SCRIPT = re.compile(r'(?<=<script type="application/json" id="data">)(.*?)(?=</script>)')


def command(*words):
    return main(list(map(str, words)))


def rows_of(folder, capsys, *flags):
    capsys.readouterr()
    assert command("mark", folder, "--json", *flags) == 0
    return json.loads(capsys.readouterr().out)


def copy_with(source, target, exercise=(), **changes):
    document = json.loads(source.read_text())
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(json.dumps(document | {"exercise": document["exercise"] | dict(exercise)} | changes))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def parts_of(page):
    before, data, after = DATA_SCRIPT.split(page.decode())
    return before + after, json.loads(data)


def marks_of(folder, capsys):
    return {mark["file"]: mark for mark in rows_of(folder, capsys)}
