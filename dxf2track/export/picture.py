"""A scene as SVG or PNG."""

import warnings
from pathlib import Path

from ..errors import missing_extra
from . import Job
from .graphs import xml_text
from .scene import Scene, compose

POINTS_PER_INCH = 72  # matplotlib sizes in points; at this resolution a point is a scene's pixel
SHARPNESS = 1.5  # picture pixels for each of the scene's


def write_svg(job: Job) -> None:
    save_svg(compose(job.yard), job.outputs.draft(job.folder / "yard.svg"))


def write_png(job: Job) -> None:
    save_png(compose(job.yard), job.outputs.draft(job.folder / "yard.png"))


def save_svg(scene: Scene, path: Path) -> None:
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{scene.width}" height="{scene.height}" '
        f'viewBox="0 0 {scene.width} {scene.height}" font-family="Segoe UI, Helvetica, Arial, sans-serif">',
        '<rect width="100%" height="100%" fill="white"/>',
        '<g fill="none" stroke-linejoin="round" stroke-linecap="round">',
    ]
    for points, colour, width in scene.lines:
        listed = " ".join(dict.fromkeys(f"{p.real:.1f},{p.imag:.1f}" for p in points[:-1]))
        parts.append(
            f'<polyline points="{listed} {points[-1].real:.1f},{points[-1].imag:.1f}" '
            f'stroke="{colour}" stroke-width="{width}"/>'
        )
    for at, radius, colour, filled in scene.dots:
        paint = f'fill="{colour}"' if filled else f'stroke="{colour}" stroke-width="2"'
        parts.append(f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{radius}" {paint}/>')
    parts.append('</g><g stroke="white" stroke-width="4" stroke-linejoin="round" paint-order="stroke">')
    for at, text, size, colour, centred in scene.texts:
        anchor = ' text-anchor="middle"' * centred
        parts.append(
            f'<text x="{at.real:.1f}" y="{at.imag + size * 0.35:.1f}" font-size="{size}" '
            f'fill="{colour}"{anchor}>{xml_text(text)}</text>'
        )
    path.write_text("\n".join([*parts, "</g></svg>", ""]), encoding="utf-8", newline="")


def save_png(scene: Scene, path: Path) -> None:
    try:
        from matplotlib import font_manager
        from matplotlib.collections import LineCollection
        from matplotlib.figure import Figure
        from matplotlib.patches import Circle
        from matplotlib.patheffects import withStroke
    except ImportError:
        raise missing_extra("a PNG picture (an SVG does not)", "png") from None
    figure = Figure(figsize=(scene.width / POINTS_PER_INCH, scene.height / POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    points, colours, widths = zip(*scene.lines)
    lines = [[(p.real, p.imag) for p in line] for line in points]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, capstyle="round"), autolim=False)
    for at, radius, colour, filled in scene.dots:
        axes.add_artist(Circle((at.real, at.imag), radius, color=colour, fill=filled, lw=0 if filled else 2, zorder=3))
    installed = font_manager.get_font_names()
    fonts = [
        "DejaVu Sans",
        *(f for f in ("Microsoft YaHei", "Malgun Gothic", "Noto Sans CJK JP") if f in installed),
    ]
    halo = [withStroke(linewidth=4, foreground="white")]
    for at, text, size, colour, centred in scene.texts:
        align = "center" if centred else "left"
        axes.text(
            at.real,
            at.imag,
            text,
            size=size,
            color=colour,
            ha=align,
            va="center_baseline",
            family=fonts,
            parse_math=False,
            path_effects=halo,
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that no font here has is drawn as a box
        figure.savefig(path, format="png", dpi=POINTS_PER_INCH * SHARPNESS, metadata={"Software": None})
