"""Each way of drawing a switch, side by side, for the manual."""

from .sheet import Sheet

WIDTH, PITCH = 64, 110 - 24j  # m: one example, and from one to the next, which is not in line with it


def draw() -> Sheet:
    sheet = Sheet("Ways of drawing a switch")
    sheet.block("TURNOUT", [(0, 26), (4, 26 + 3j)], 8 - 2j).add_solid([(4, 0), (11, 0), (11, 0.95)])
    places = (complex(column * PITCH.real, row * PITCH.imag - column) for row in range(3) for column in range(3))

    def example(caption: str, *lines: list[complex]) -> complex:
        at = next(places)
        sheet.text(caption, at + WIDTH / 2 + 10j, "FRAME", 2)
        for line in lines:
            sheet.line([at + point for point in line])
        return at

    at = example("A block that holds its centrelines", [0, 16], [42, WIDTH], [42 + 3j, WIDTH + 6j])
    sheet.insert("TURNOUT", "SWITCHES", at + 16, 1, "1")
    at = example("A marker on lines that run through", [0, WIDTH], [20, WIDTH + 5j])
    sheet.insert("SWITCH", "SWITCHES", at + 20, 1, "2")
    at = example("Bare lines, on a tangent arc", [0, WIDTH])
    sheet.track([at, at + 28, at + WIDTH + 5j], "?")
    sheet.text("3", at + 18 - 2j)
    at = example("Two rails, and no centreline", *([offset, WIDTH + offset] for offset in (0.7175j, -0.7175j)))
    for offset in (0.7175j, -0.7175j):
        slope = (44 + 5j) / abs(44 + 5j)
        sheet.line([at + 20 + offset * slope, at + WIDTH + 5j + offset * slope])
    example("Three-way switch", [0, WIDTH], [20, WIDTH + 5j], [20, WIDTH - 5j])
    diagonals: list[list[complex]] = [[-4j, WIDTH + 4j], [4j, WIDTH - 4j]]
    example("Crossing: no turn", *diagonals)
    example("Single slip", *diagonals, [24 + 1j, 40 + 1j])
    example("Double slip", *diagonals, [24 + 1j, 40 + 1j], [24 - 1j, 40 - 1j])
    example(
        "Scissors: four turnouts and a crossing",
        [2.5j, WIDTH + 2.5j],
        [-2.5j, WIDTH - 2.5j],
        [12 + 2.5j, 52 - 2.5j],
        [12 - 2.5j, 52 + 2.5j],
    )
    return sheet
