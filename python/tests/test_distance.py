"""Distances and spectra against brute force, and how a running search behaves."""

import collections
import json
import logging
import os
import pickle
import signal
import threading

import numpy as np
import pytest
from support import CODES, ENDLESS, HAMMING, kernel, least_weight, row_space

import korkin
from korkin import Code, CssCode, families


@pytest.mark.parametrize("seed", range(30))
def test_distance_and_spectrum_agree_with_brute_force(seed):
    p, n = [(2, 13), (3, 8), (5, 6)][seed % 3]
    random = np.random.default_rng(seed)
    matrix = random.integers(p, size=(random.integers(1, n), n))
    for build, words in [(Code.from_generator, row_space(matrix, p)), (Code.from_parity_check, kernel(matrix, p))]:
        code = build(matrix, q=p)
        assert p**code.k == len(words)
        for method in ["auto", "infoset", "tanner"] + ["lattice"] * (p < 5):
            result = code.distance(method=method)
            assert (result.lower, result.upper, result.exact) == (least_weight(words), least_weight(words), True)
            assert result.witness.to_list(n) in words.tolist()
            assert code.weight_of(result.witness) == result.upper
        spectrum = code.spectrum(words=True)
        assert spectrum.counts == collections.Counter(np.count_nonzero(words, axis=1).tolist())
        assert (len(spectrum.words) * (p - 1) + 1, spectrum.complete_through) == (len(words), n)


@pytest.mark.parametrize("seed", range(12))
def test_css_distances_agree_with_brute_force(seed):
    p, n = [(2, 12), (3, 8)][seed % 2]
    random = np.random.default_rng(seed)
    h_x = random.integers(p, size=(n // 2 - 1, n))
    h_z = random.choice(kernel(h_x, p), n // 2 - 1)

    def distance(checks, stabilisers):
        trivial = set(map(tuple, row_space(stabilisers, p)))
        return least_weight([word for word in kernel(checks, p) if tuple(word) not in trivial])

    code = CssCode(h_x, h_z, q=p)
    for result in [code.distance(), code.h_x.distance(css=code.h_z), CssCode(code.h_x, h_z).distance()]:
        assert (result.x.lower, result.z.lower) == (distance(h_z, h_x), distance(h_x, h_z))
        assert (result.k, result.upper) == (code.k, min(result.x.upper, result.z.upper))
        assert code.is_logical(result.x.witness)[0]
        assert code.is_logical(result.z.witness)[1]


def test_css_codes_that_are_none():
    with pytest.raises(ValueError, match="do not commute"):
        CssCode([[1, 1, 0]], [[0, 1, 1]])
    with pytest.raises(ValueError, match="columns"):
        CssCode([[1, 1, 0]], [[1, 1]])
    with pytest.raises(ValueError, match="field already"):
        CssCode(Code.from_parity_check([[1, 1]]), [[1, 1]], q=3)
    result = CssCode([[1, 1]], [[1, 1]]).distance()
    assert (result.k, result.lower, result.witness, result.exact) == (0, None, None, True)


def test_the_result_is_the_json():
    result = korkin.read(CODES / "golay_11.txt").distance(time_limit=60)
    line = json.loads(result.to_json())
    assert line == result.to_dict() == {name: getattr(result, name) for name in line}
    assert str(result) == "[11, 6, 5] over GF(3)"
    assert json.loads(json.dumps(result.witness)) == line["witness"]
    assert (result.witness.support, result.witness.values) == (result.witness["support"], result.witness["values"])
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_code_without_words():
    result = Code.from_parity_check(np.eye(3)).distance()
    assert (result.k, result.lower, result.upper, result.witness, result.exact) == (0, None, None, None, True)


def test_thresholds_and_time_limits():
    golay = families.golay(24)
    assert [golay.distance(at_least=t).is_at_least(t) for t in (8, 9)] == [True, False]
    result = korkin.read(ENDLESS).distance(time_limit=0.1)
    assert result.lower < result.upper == len(result.witness.support)
    assert (result.exact, result.is_at_least(result.upper)) == (False, None)


def test_counts_of_thousands_of_digits():
    counts = Code.from_parity_check(np.ones((1, 1000)), q=65521).spectrum().counts
    assert sum(counts.values()) == 65521**999


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"method": "guess"}, ValueError),
        ({"threads": 0}, ValueError),
        ({"threads": 1.5}, TypeError),
        ({"time_limit": -1}, ValueError),
        ({"time_limit": float("nan")}, ValueError),
        ({"time_limit": "1"}, TypeError),
        ({"at_least": -1}, ValueError),
        ({"seed": 2**64}, ValueError),
        ({"memory": 500}, ValueError),
        ({"progress": True}, TypeError),
        ({"checkpoint": "no/such/folder/file"}, OSError),
    ],
)
def test_bad_options_raise_ordinary_exceptions(options, error):
    with pytest.raises(error):
        Code.from_parity_check(HAMMING).distance(**options)


def test_a_callback_sees_progress_and_can_stop_or_fail():
    seen = []

    def watch(progress):
        seen.append(progress)
        if progress.lower > 5:
            raise StopIteration

    result = korkin.read(ENDLESS).distance(progress=watch)
    assert 5 < seen[-1].lower <= result.lower < result.upper <= seen[-1].upper
    with pytest.raises(ZeroDivisionError):
        korkin.read(ENDLESS).distance(progress=lambda _: 1 / 0)


def test_ctrl_c_from_another_thread_gives_the_bounds_and_a_checkpoint(tmp_path):
    code, path, running = korkin.read(ENDLESS), tmp_path / "proof", threading.Event()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=lambda: running.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        code.distance(checkpoint=path, progress=lambda progress: progress.lower > 8 and running.set())
    so_far = caught.value.result
    assert 8 < so_far.lower < so_far.upper
    assert code.distance(checkpoint=path, time_limit=0).lower == so_far.lower
    with pytest.raises(ValueError, match="another code"):
        families.golay(11).distance(checkpoint=path)


def test_searches_of_one_code_overlap():
    code, meeting, results = korkin.read(ENDLESS), threading.Barrier(3), []

    def meet(_):
        meeting.wait(60)
        raise StopIteration

    threads = [threading.Thread(target=lambda: results.append(code.distance(progress=meet))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(results) == 3


def test_notes_go_to_the_log(caplog):
    with caplog.at_level(logging.INFO, "korkin"):
        korkin.read(CODES / "random_128_64.txt").distance()
    assert "running " in caplog.text


def test_pickling_keeps_puncturing_and_images(tmp_path):
    symbols = families.reed_solomon(7, 3, 8, polynomial="x^3+x^2+1")
    for index, code in enumerate([symbols.puncture([2]), symbols.binary_image().puncture([1, 5]), families.toric(3)]):
        # A checkpoint is refused by any other code.
        path = tmp_path / str(index)
        assert str(code.distance(checkpoint=path)) == str(pickle.loads(pickle.dumps(code)).distance(checkpoint=path))
