"""Draws the peers' times beside korkin's."""

import importlib
import sys
from pathlib import Path

from measure import Answer

STYLES = [("#0072b2", "o"), ("#d55e00", "s"), ("#009e73", "^"), ("#cc79a7", "D")]


def draw(results: dict[str, dict[str, Answer]], timeout: float, path: Path) -> None:
    """A row for each code and a mark for each exact program, hollow where it ran out of time."""
    try:
        matplotlib, figures = (importlib.import_module(name) for name in ["matplotlib", "matplotlib.figure"])
    except ImportError:
        print("matplotlib is missing, so there is no plot", file=sys.stderr)
        return
    matplotlib.rcParams["svg.fonttype"] = "none"
    figure = figures.Figure(figsize=(8, 1.4 + 0.3 * len(results)), layout="constrained")
    axes = figure.subplots()
    for place, (program, (colour, marker)) in enumerate(zip(next(iter(results.values()), {}), STYLES, strict=False)):
        axes.plot([], [], marker, color=colour, label=program)
        for row, answer in enumerate(answers[program] for answers in results.values()):
            if not answer.absent:
                axes.plot(answer.seconds, row, marker, color=colour)
            elif answer.absent.startswith("over"):
                axes.plot(timeout * 1.25**place, row, marker, color=colour, fillstyle="none")
    axes.axvline(timeout, color="grey", linewidth=0.8)
    axes.set(xscale="log", xlabel=f"seconds to an exact distance on one thread (hollow: stopped at {timeout:g} s)")
    axes.set_yticks(range(len(results)), list(results))
    axes.invert_yaxis()
    axes.grid(alpha=0.25)
    figure.legend(loc="outside upper center", ncols=len(STYLES), frameon=False)
    figure.savefig(path, metadata={"Date": None})
