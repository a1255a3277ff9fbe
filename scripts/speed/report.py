"""Shows the saved table as a page and as a picture."""

import os
from pathlib import Path

from .parts import PARTS
from .rows import Row

BAR = "#0072B2"
MARK = "<!-- scripts/benchmark.py writes the rest of this page. -->"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def by_part(rows: list[Row]) -> dict[str, list[Row]]:
    groups = {name: [row for row in rows if row.part == name] for name in PARTS}
    return {name: group for name, group in groups.items() if group}


def write_page(rows: list[Row], path: Path, picture: Path) -> None:
    """Replaces all that follows the mark in the page at `path`, which need not exist."""
    kept = path.read_text(encoding="utf-8").partition(MARK)[0] if path.exists() else ""
    lines = [
        kept + MARK,
        "",
        "## Measurements",
        "",
        f"Machine: {'; '.join(sorted({row.machine for row in rows}))}.",
        "",
        f"![The ratios of the tables below]({os.path.relpath(picture, path.parent)})",
    ]
    for name, group in by_part(rows).items():
        part = PARTS[name]
        lines += [
            "",
            f"### {part.title}",
            "",
            f"| case | {part.measured} | {part.base} | ratio | note |",
        ]
        lines.append("|---|--:|--:|--:|---|")
        for row in group:
            cells = [row.case, *map(number, [row.measured, row.base, row.ratio]), row.note]
            lines.append(f"| {' | '.join(cells)} |")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def draw(rows: list[Row], stem: Path) -> None:
    """One bar per ratio on a logarithmic axis."""
    # A child's peak memory starts at its parent's, so matplotlib is loaded only after all measurements.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    groups = by_part(rows)
    heights = [len(group) for group in groups.values()]
    figure = Figure(figsize=(11, 0.7 + 0.24 * len(rows) + 0.4 * len(groups)), layout="constrained")
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for panel, (name, group) in zip(panels, groups.items(), strict=True):
        for place, row in enumerate(group):
            panel.barh(place, row.ratio - 1, left=1, height=0.7, color=BAR)
            panel.text(1.01, place, number(row.ratio), va="center", transform=panel.get_yaxis_transform())
        panel.set_yticks(range(len(group)), [row.case for row in group])
        panel.set(xscale="log", ylim=(len(group) - 0.5, -0.5), axisbelow=True)
        panel.set_title(PARTS[name].title, loc="left", fontsize="medium", fontweight="bold")
        panel.grid(axis="x", color="#dddddd")
        panel.tick_params(which="both", length=0)
        panel.spines[:].set_visible(False)
    panels[-1].xaxis.set_major_formatter("{x:g}")
    panels[-1].xaxis.set_minor_formatter("")
    panels[-1].set_xlabel("ratio")
    with rc_context({"svg.hashsalt": "netrate"}):
        figure.savefig(stem.with_suffix(".svg"), metadata={"Date": None})
    figure.savefig(stem.with_suffix(".png"), dpi=130)
