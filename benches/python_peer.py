"""Answers requests with `qldpc` or `codedistance`, one JSON object a line.

The package is imported and warmed up once, and each request runs in a fork of that state. So the
times leave out imports and compilation, which favours the peer.
"""

import importlib
import json
import os
import resource
import signal
import sys
import time
from typing import Any, TextIO

# Threads do not survive a fork, and every program is measured on one.
os.environ.update(NUMBA_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
numpy = importlib.import_module("numpy")


def distance(name: str, matrices: list[Any], q: int) -> int:
    """The package's exact Brouwer-Zimmermann distance."""
    package = importlib.import_module(name)
    if name == "qldpc" and len(matrices) == 2:
        return int(package.codes.CSSCode(*matrices, field=q).get_distance())
    if name == "qldpc":
        return int(package.codes.ClassicalCode.from_generator(matrices[0], field=q).get_distance())
    if len(matrices) == 2:
        sides = (package.CSScodeDistance(*matrices, method="BZDistMW", params={}, component=side) for side in "XZ")
        return min(int(side["d"]) for side in sides)
    return int(package.codeDistance(matrices[0], tB=1, method="BZDistMW", params={})["d"])


def answer(name: str, request: dict[str, Any], replies: TextIO) -> None:
    matrices = [numpy.load(path).astype(int) for path in request["paths"]]
    signal.setitimer(signal.ITIMER_REAL, request["timeout"])
    start = time.perf_counter()
    d = distance(name, matrices, request["q"])
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"seconds": seconds, "megabytes": megabytes, "lower": d, "upper": d}), file=replies, flush=True)


def main(name: str) -> None:
    replies, sys.stdout = sys.stdout, sys.stderr
    hamming = numpy.array([[(column >> bit) & 1 for column in range(1, 8)] for bit in range(3)])
    distance(name, [hamming], 2)
    distance(name, [hamming, hamming], 2)
    for line in sys.stdin:
        request = json.loads(line)
        distance(name, [hamming], request["q"])
        if (child := os.fork()) == 0:
            answer(name, request, replies)
            os._exit(0)
        if status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
            reason = f"over {request['timeout']:g} s" if status == -signal.SIGALRM else "failed"
            print(json.dumps({"absent": reason}), file=replies, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
