"""Benchmarks korkin beside its peers and against its targets, and checks that all answers agree.

Writes a Markdown table for each suite, and for the peers a plot. Exits 1 if two answers disagree.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

import suites
from measure import ROOT, Bench, hardware


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=["peers"], help=f"any of {', '.join(suites.ALL)}")
    parser.add_argument("--only", default="", metavar="REGEX", help="run just the cases whose names match")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="the limit for a peer or auto")
    parser.add_argument("--korkin", type=Path, help="the program to measure [default: a release build]")
    parser.add_argument("--output", type=Path, default=ROOT / "target/benchmarks", help="where to write")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(suites.ALL):
        parser.error(f"no suite is called {', '.join(unknown)}; use {', '.join(suites.ALL)}")
    if arguments.korkin is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    arguments.output.mkdir(parents=True, exist_ok=True)
    program = (arguments.korkin or ROOT / "target/release/korkin").resolve()
    bench = Bench(program, arguments.output.resolve(), re.compile(arguments.only), arguments.timeout)
    for name in arguments.suites:
        lines = [hardware(bench), ""]
        print(*lines, sep="\n")
        for number, row in enumerate(suites.ALL[name](bench)):
            added = [f"| {' | '.join(row)} |"] + ["|" + "---|" * len(row)] * (number == 0)
            print(*added, sep="\n", flush=True)
            lines += added
        draft = bench.folder / f"{name}.draft"
        draft.write_text("\n".join(lines) + "\n")
        draft.replace(draft.with_suffix(".md"))
    for fault in bench.faults:
        print(f"DISAGREEMENT: {fault}", file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
