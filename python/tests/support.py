"""What the tests share: the example codes, and oracles that use nothing of korkin."""

import itertools
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
CODES = ROOT / "examples" / "codes"
HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
#: Its proof is far longer than any test.
ENDLESS = CODES / "random_200_100.txt"


def all_vectors(length, p):
    return np.array(list(itertools.product(range(p), repeat=length)), dtype=np.int64).reshape(p**length, length)


def row_space(matrix, p):
    return np.unique(all_vectors(len(matrix), p) @ np.asarray(matrix) % p, axis=0)


def kernel(matrix, p):
    vectors = all_vectors(np.shape(matrix)[1], p)
    return vectors[~(vectors @ np.transpose(matrix) % p).any(axis=1)]


def least_weight(words):
    return min((weight for weight in np.count_nonzero(words, axis=1).tolist() if weight), default=None)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
