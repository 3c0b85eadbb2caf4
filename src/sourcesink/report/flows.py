"""The diagram of flows between patches."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

from sourcesink.report.style import GREY, INK, STATUS, panels, short
from sourcesink.words import amount

_MOST_PATCHES, _MOST_ARROWS = 10, 14


def flow_diagram(patches: pd.DataFrame, flows: pd.DataFrame) -> Figure:
    """`patches` has the columns name, status and abundance; `flows` origin, to and animals."""
    shown = patches.nlargest(_MOST_PATCHES, "abundance").sort_index()
    count = len(shown)
    figure, (axes,) = panels(height=2.1 if count <= 2 else 4.6)
    angle = np.pi - 2 * np.pi * np.arange(count) / count
    places = np.column_stack([1.25 * np.cos(angle), np.sin(angle)]) * (count > 1)
    largest = max(shown["abundance"].max(), 1e-300)
    radii = (0.1 + 0.26 * np.sqrt(shown["abundance"].to_numpy() / largest)) * min(1, 4.5 / count)
    discs = {}
    for (name, status, size), (x, y), radius in zip(shown.to_numpy(), places, radii, strict=True):
        discs[name] = Circle((x, y), radius, fc=STATUS.get(status, GREY), ec="none", alpha=0.85)
        axes.add_patch(discs[name])
        side = 1 if y > 0.01 else -1
        axes.text(
            x,
            y + side * (radius + 0.05),
            f"{short(name)}: {status}\n{amount(size)} animals",
            ha="center",
            va="bottom" if side > 0 else "top",
            color=INK,
        )
    flows = flows.set_axis(["origin", "to", "animals"], axis=1)
    flows = flows[flows["origin"].isin(discs) & flows["to"].isin(discs) & (flows["animals"] > 0)]
    flows = flows.nlargest(_MOST_ARROWS, "animals")
    for origin, to, animals in flows.to_numpy():
        start, end = np.array(discs[origin].center), np.array(discs[to].center)
        width = 0.6 + 5 * animals / flows["animals"].max()
        axes.add_patch(
            FancyArrowPatch(
                tuple(start),
                tuple(end),
                patchA=discs[origin],
                patchB=discs[to],
                shrinkA=4,
                shrinkB=4,
                connectionstyle="arc3,rad=-0.18",
                color="#555555",
                lw=0,
                arrowstyle=f"simple,tail_width={width},head_width={width + 7},head_length=10",
            )
        )
        across = end - start
        x, y = (start + end) / 2 + 0.09 * np.array([-across[1], across[0]])
        box = {"fc": "white", "ec": GREY, "lw": 0.5, "boxstyle": "round,pad=0.25"}
        axes.text(x, y, amount(animals), ha="center", va="center", bbox=box, fontsize=8.5)
    axes.set(xlim=(-2.1, 2.1), ylim=(-0.7, 0.42) if count <= 2 else (-1.6, 1.6), aspect="equal")
    axes.set_axis_off()
    if count < len(patches):
        axes.set_title(f"The {count} most populous of {len(patches):,} patches")
    return figure
