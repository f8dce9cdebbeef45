"""The other programs, each given a code in the form that it reads."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from measure import Answer, Bench

Peer = Callable[[Bench, list[str]], Answer]
NOT_APPLICABLE = Answer(absent="n/a")
MISSING = Answer(absent="missing")


def generator(bench: Bench, code: list[str]) -> tuple[int, list[list[int]]]:
    """The field's order, and a generator matrix."""
    text = bench.output(["convert", *code, "--to", "guava"])
    header, *rows = ([int(word) for word in line.split()] for line in text.splitlines() if line[:1].isdigit())
    return header[2], rows


def guava(bench: Bench, code: list[str]) -> Answer:
    """GUAVA's Brouwer-Zimmermann program, told nothing of the code's structure, as korkin is not."""
    packaged = Path("/usr/libexec").glob("*/gap/pkg/guava/bin/minimum-weight")
    program = shutil.which("minimum-weight") or next(map(str, packaged), None)
    if program is None:
        return MISSING
    q, rows = (0, []) if "--css" in code else generator(bench, code)
    if q not in (2, 3):
        return NOT_APPLICABLE
    path = bench.folder / "guava.txt"
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in [[len(rows), len(rows[0]), q], *rows]))
    answer, text = bench.run([program, str(path)], bench.timeout)
    if found := re.search(r"Minimum weight: (\d+)", text):
        answer.lower = answer.upper = int(found[1])
    return answer if found or answer.absent else Answer(absent="failed")


def fplll(bench: Bench, code: list[str]) -> Answer:
    """BKZ-20 on the code's lattice. That is only the method's first step, and gives an upper bound."""
    if shutil.which("fplll") is None:
        return MISSING
    q, rows = (0, []) if "--css" in code else generator(bench, code)
    if q not in (2, 3):
        return NOT_APPLICABLE
    n = len(rows[0])
    rows += [[q * (i == j) for j in range(n)] for i in range(n)]
    path = bench.folder / "fplll.txt"
    path.write_text("[" + "\n".join(f"[{' '.join(map(str, row))}]" for row in rows) + "]")
    answer, text = bench.run(["fplll", "-a", "bkz", "-b", "20", "-bkzautoabort", str(path)], bench.timeout)
    weights = [sum(int(entry) % q != 0 for entry in re.findall(r"-?\d+", line)) for line in text.splitlines()]
    answer.upper = min(filter(None, weights), default=None)
    return answer if answer.upper or answer.absent else Answer(absent="failed")


@cache
def server(package: str) -> subprocess.Popen[str]:
    script = Path(__file__).with_name("python_peer.py")
    return subprocess.Popen([sys.executable, script, package], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def python_peer(package: str) -> Peer:
    """`codedistance` gives the distance of its matrix's kernel, and `qldpc` is given a generator."""

    def run(bench: Bench, code: list[str]) -> Answer:
        if find_spec(package) is None:
            return MISSING
        sources = [[code[0]], [code[2]]] if "--css" in code else [code]
        q = json.loads(bench.output(["info", *sources[0], "--json"]))["q"]
        if q != 2 and package == "codedistance":
            return NOT_APPLICABLE
        paths = [str(bench.folder / f"matrix{i}.npy") for i in range(len(sources))]
        for source, path in zip(sources, paths, strict=True):
            role = "parity-check" if len(sources) == 2 or package == "codedistance" else "generator"
            bench.output(["convert", *source, "--to", "npy", "--as", role, "-o", path])
        process = server(package)
        assert process.stdin and process.stdout
        print(json.dumps({"q": q, "paths": paths, "timeout": bench.timeout}), file=process.stdin, flush=True)
        return Answer(**json.loads(process.stdout.readline() or '{"absent": "failed"}'))

    return run


ALL: dict[str, Peer] = {
    "GUAVA": guava,
    "qldpc": python_peer("qldpc"),
    "codedistance": python_peer("codedistance"),
    "fplll": fplll,
}
