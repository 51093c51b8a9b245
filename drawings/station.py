"""An invented through station on a double-track line, with every kind of switch."""

from .sheet import SPACING, Sheet

S = SPACING * 1j
RUN = SPACING * 9  # m that a 1:9 diagonal takes from one track to the next
LENGTH = 1200


def sound() -> Sheet:
    return _station("Through station", faults=False)


def faulty() -> Sheet:
    """The same with a gap, a short branch, an overshoot, a kink, a stray symbol and a number used twice."""
    return _station("Through station, with faults", faults=True)


def _station(title: str, faults: bool) -> Sheet:
    sheet = Sheet(title)
    for points in ([0, 700], [700.42, LENGTH]) if faults else ([0, LENGTH],):
        sheet.line(points)
    sheet.line([S, LENGTH + S])
    # A scissors crossover on the approach.
    sheet.track([0, 120, 120 + RUN + S, 300 + S], "1", "4")
    sheet.track([S, 120 + S, 120 + RUN, 300], "2", "3")
    # The two ladders up to the platform loops, each across the second main line on a slip.
    west, east, up, down = 220, 1030, RUN + S, -RUN + S
    sheet.track([0, west, west + 4 * up, east + 4 * down, east, LENGTH], "5", "16")
    sheet.track([west, west + 3 * up, east + 3 * down, east], "8", "14" if not faults else "8")
    sheet.track([west, west + up, LENGTH + S], "?", "?")
    sheet.track([S, west + up, west + 2 * up], "?", "?")
    sheet.insert("SLIP", "SWITCHES", west + up, 1, "6")
    sheet.track([S, east + down, east], "?", "?")
    sheet.insert("SLIP", "SWITCHES", east + down, 1, "15")
    # The goods loop with its headshunt, and three sidings off a three-way switch.
    sheet.track([180 - S, 930 - S, 930 + RUN, LENGTH], end="13")
    if faults:
        sheet.line([294 - 0.444j, 290 + RUN + 3.5 - S - 0.389j])
        sheet.insert("SWITCH", "SWITCHES", 290, 1, "7", -1)
        sheet.insert("SWITCH", "SWITCHES", 290 + RUN - S, -1, "9", -1)
        sheet.insert("SWITCH", "SWITCHES", 820 - S, 1, "12")
    else:
        sheet.track([0, 290, 290 + RUN - S, 900 - S], "7", "9")
    sheet.track([-S, 380 - S, 380 + 2 * RUN - 3 * S, 780 - 3 * S], "10")
    sheet.track([-3 * S, 510 - 3 * S, 510 + RUN - 2 * S, 760 - 2 * S], "11")
    sheet.track([-3 * S, 510 - 3 * S, 510 + RUN - 4 * S, (660 if faults else 740) - 4 * S], "?")
    if faults:
        sheet.line([660 - 4 * S, 661 - 4 * S - 1j, 662 - 4 * S, 740 - 4 * S])
    for at, heading in ((180 - S, -1), (760 - 2 * S, 1), (780 - 3 * S, 1), (740 - 4 * S, 1)):
        sheet.buffer_stop(at, heading)
    names = {"1": 0, "2": 1, "3": 3, "5": 4, "4": -1, "6": -2, "8": -3, "10": -4}
    for name, row in names.items():
        sheet.name(name, 625 + row * S)
    for name, at in {"W1": 40, "W2": 40 + S, "E1": 1140, "E2": 1140 + S, "4a": 240 - S}.items():
        sheet.name(name, at)
    sheet.signal("A", 80, 1)
    sheet.signal("F", 1080 + S, -1)
    for name, row in (("1", 0), ("2", 1), ("3", 3), ("5", 4), ("4", -1)):
        sheet.signal(f"P{name}", 450 + row * S, -1)
        sheet.signal(f"N{name}", 810 + row * S + 60 * (row < 0), 1)
    sheet.box(480 + S + 1.7j, 780 + 3 * S - 1.7j)
    sheet.text("Platform 1/2", 540 + 2 * S, "BUILDINGS")
    sheet.box(570 + 4 * S + 8j, 640 + 4 * S + 22j)
    sheet.text("Station building", 605 + 4 * S + 15j, "BUILDINGS")
    return sheet
