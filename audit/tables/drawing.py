"""Sets of vectors as a picture of their layers."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...proofs_check.output.files import write_atomically

_MOST_SETS, _NAMED_LAYERS = 12, 6
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999999")


def draw_layers(sets: Sequence[Any], columns: Sequence[str], sense: Sequence[str], path: str | Path) -> list[str]:
    """One panel for each set. Returns notes on what was left out."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    shown, across = sets[:_MOST_SETS], min(len(sets), 3)
    down, second = -(-len(shown) // across), min(1, len(columns) - 1)
    with rc_context({"text.parse_math": False}):
        figure = Figure(figsize=(1 + 4.5 * across, 4 * down), layout="constrained")
        for number, each in enumerate(shown, 1):
            axes, F, rank = figure.add_subplot(down, across, number), np.array(each.objectives), np.array(each.ranks)
            for layer, colour in enumerate(_COLOURS[: rank.max()], 1):
                named = layer <= _NAMED_LAYERS
                points = F[(rank == layer if named else rank >= layer) & np.isfinite(F).all(axis=1)]
                style = "o-" if named and len(columns) == 2 else "o"
                x, y = points[np.argsort(points[:, 0])][:, [0, second]].T
                label = f"layer {layer}{'' if named else ' and later'}"
                axes.plot(x, y, style, color=colour, label=label, markersize=4, linewidth=0.8, zorder=9 - layer)
            axes.set(
                title=each.name, xlabel=f"{columns[0]} ({sense[0]})", ylabel=f"{columns[second]} ({sense[second]})"
            )
            axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
        figure.savefig(picture := io.BytesIO(), format=Path(path).suffix[1:].lower(), dpi=130)
    write_atomically(path, picture.getvalue())
    notes = [f"The plot has the first {_MOST_SETS} sets."] * (len(sets) > _MOST_SETS)
    return notes + ["The plot has the first two objectives."] * (len(columns) > 2)
