"""python -m tests.benchmarks [PART ...]: prints the tables of docs/performance.md."""

import os
import platform
import sys

from . import browser, inference, keeping, kernel, reading, start

PARTS = {
    "start": start.rows,
    "browser": browser.rows,
    "page": browser.page_rows,
    "kernel": kernel.rows,
    "inference": inference.rows,
    "reading": reading.rows,
    "keeping": keeping.rows,
    "simulation": kernel.simulation_rows,
}

print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| What | Against | Measured | Ratio | Target | Met |\n|---|---|---|---|---|---|")
for part in sys.argv[1:] or PARTS:
    for row in PARTS[part]():
        print("| " + " | ".join(row) + " |", flush=True)
