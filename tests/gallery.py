"""The manual's picture of the conventions of drafting, from the cases that test them."""

from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure

from .support.conventions import CONVENTIONS

COLUMNS = 3
PANEL = (4.4, 1.05)  # inches


def draw_conventions(path):
    rows = -(-len(CONVENTIONS) // COLUMNS)
    figure = Figure((PANEL[0] * COLUMNS, PANEL[1] * rows), layout="constrained")
    style = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE, color_policy=config.ColorPolicy.BLACK, lineweight_scaling=2
    )
    for number, (title, (draw, _)) in enumerate(CONVENTIONS.items(), 1):
        axes, document = figure.add_subplot(rows, COLUMNS, number), draw().document
        Frontend(RenderContext(document), MatplotlibBackend(axes, adjust_figure=False), style).draw_layout(
            document.modelspace()
        )
        axes.set_aspect("auto")  # stretched upright, so that the marks can be seen
        axes.margins(0.03, 0.12)
        axes.set_title(title, fontsize=10, loc="left", pad=2)
    figure.savefig(path, dpi=90, metadata={"Software": None})
