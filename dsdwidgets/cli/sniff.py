"""`dsdwidgets sniff`"""

import argparse

from ..errors import DataError, worded
from ..io.describing import described
from ..io.files import read_bytes
from ..io.saved import is_saved_work
from ..io.sniffing import draft_for
from ..options import OPTIONS
from . import reading


def run(words: list[str]) -> int:
    """Print a file's layout, as the words after `dsdwidgets sniff` ask. Returns the exit status."""
    parser = argparse.ArgumentParser(
        "dsdwidgets sniff",
        description="Show how a file would be read: each row's and column's role, and what is set aside and why.",
        epilog="The other commands take the same flags.",
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE")
    reading.add_flags(parser, [option for option in OPTIONS.values() if option.is_sniffed])
    options = parser.parse_args(words)
    source = read_bytes(options.file)
    if is_saved_work(source.name, source.content):
        raise DataError(f"{source.name} is saved work or other JSON, and has no layout.")
    options.sheet = options.sheet and options.sheet[-1:]
    draft = draft_for(*reading.options_for([source], options)[0])
    print(described(draft, lambda message: worded(message, "command")))
    return 0
