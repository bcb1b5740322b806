import sys

from .cli import main

if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # the working folder, where a voila.py would be imported in Voilà's place
    raise SystemExit(main())
