"""A sweep as a picture: means with their intervals, the proved bounds, and the cells that have no mean."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...spec.formulas import amount
from ..claims.flags import FIELDS, dedup_text, model_json, problem_name
from ..output.files import write_atomically
from .cells import Cell

_COLOURS = ("#000000", "#D55E00", "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#7F7F7F")
_MARKERS = "osDvPX<>"


def _series(cells: Sequence[Cell]) -> tuple[str, dict[str, list[Cell]]]:
    """The setting on the x axis, and the cells grouped by the others that vary for one algorithm."""
    settings = [vars(cell.model) | model_json(cell.model) for cell in cells]
    for each in settings:  # a formula in n is one setting, whatever its values
        each |= {name: amount(each[name]) for name in ("mu", "divisions", "offspring")}

    def varies(name: str, algorithm: str | None = None) -> bool:
        return len({str(each[name]) for each in settings if algorithm in (None, each["algorithm"])}) > 1

    algorithms = {cell.model.algorithm for cell in cells}
    numbers = (
        "n",
        "mu",
        "crossover",
        "divisions",
        *(["offspring"] if all(cell.model.offspring for cell in cells) else []),
    )
    axis = next((x for x in numbers if any(varies(x, a) for a in algorithms)), "n")
    shown = {a: [name for name in FIELDS if name != axis and varies(name, a)] for a in algorithms}
    series: dict[str, list[Cell]] = {}
    for cell, each in zip(cells, settings):
        algorithm = cell.model.algorithm
        details = (
            dedup_text(each[name])
            if name == "dedup"
            else f"{'μ' if name == 'mu' else name} {each[name]}".replace("offspring None", "usual offspring")
            for name in shown[algorithm]
        )
        series.setdefault(", ".join([cell.model.parts.title, *details]), []).append(cell)
    return axis, {name: sorted(group, key=lambda cell: getattr(cell.model, axis)) for name, group in series.items()}


def draw(cells: Sequence[Cell], path: str | Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, ScalarFormatter

    axis, series = _series(cells)
    # Fixed ids make the SVG repeatable.
    with rc_context({"svg.hashsalt": "paretoproof", "font.size": 10}):
        figure = Figure(figsize=(9.5, 5), layout="constrained")
        plot: Any = figure.subplots()

        def x_of(group: Sequence[Cell]) -> list[float]:
            return [float(getattr(cell.model, axis)) for cell in group]

        handles, bounded, censored = [], False, False
        for i, (name, group) in enumerate(series.items()):
            colour, solved = _COLOURS[i % len(_COLOURS)], [cell for cell in group if cell.interval]
            means, lows, highs = ([cell.interval[k] for cell in solved if cell.interval] for k in range(3))
            errors = [
                [min(m - low, 0.9 * m) for m, low in zip(means, lows)],
                [high - m for m, high in zip(means, highs)],
            ]
            style = {
                "color": colour,
                "marker": _MARKERS[(i + i // 8) % 8],
                "markersize": 4,
                "linewidth": 1.3,
                "capsize": 2,
            }
            handles.append(plot.errorbar(x_of(solved), means, yerr=errors, label=name, **style))
            if proved := [cell for cell in group if cell.bound]:
                bounded = True
                plot.plot(
                    x_of(proved),
                    [cell.bound for cell in proved],
                    "--_",
                    color=colour,
                    linewidth=1,
                    alpha=0.8,
                )
            if open_ended := [cell for cell in group if not cell.interval]:
                censored = True
                plot.plot(
                    x_of(open_ended),
                    [cell.mean_exceeds for cell in open_ended],
                    "^",
                    color=colour,
                    fillstyle="none",
                    markersize=7 + i % 4,
                )
        if bounded:
            handles += plot.plot([], [], "--", color="grey", label="proved upper bound")
        if censored:
            label = f"some runs unsolved within {cells[0].budget:.0e}:\nthe mean is above this"
            handles += plot.plot([], [], "^", color="grey", fillstyle="none", label=label)
        plot.set_yscale("log")
        if min(xs := x_of(cells)) > 0 and max(xs) >= 8 * min(xs):
            plot.set_xscale("log", base=2)
            plot.xaxis.set_major_formatter(ScalarFormatter())
            plot.xaxis.set_minor_formatter(NullFormatter())
        elif axis != "crossover":
            plot.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        problems = ", ".join(dict.fromkeys(problem_name(cell.model) for cell in cells))
        plot.set_title(f"{problems}: mean of {len(cells[0].runs)} runs, with 95% interval", parse_math=False)
        plot.set(xlabel={"mu": "μ"}.get(axis, axis), ylabel="fitness evaluations")
        plot.grid(alpha=0.25)
        for text in figure.legend(handles=handles, loc="outside right center", frameon=False).get_texts():
            text.set_parse_math(False)
        kind, image = Path(path).suffix[1:].lower(), io.BytesIO()
        blank = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[kind]
        figure.savefig(image, format=kind, dpi=130, metadata=blank)
    write_atomically(path, image.getvalue())
