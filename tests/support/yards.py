"""Random small yards, as lines, with the switches that they were given."""

import random
from collections import Counter

from .plans import Plan, arc, balloon

GAP = 5j  # between tracks


def random_lines(seed, loops=True):
    """Two or three parallel lines, with something between them in each of a few bays."""
    chance = random.Random(seed)
    rows, lines, made = chance.choice((2, 3)), [], Counter()
    x = chance.choice((20, 60, 150))
    for _ in range(chance.randint(2, 4)):
        row = chance.randrange(rows - 1)
        low, high = x + row * GAP, x + (row + 1) * GAP
        what = chance.choice(["up", "down", "scissors", "toe to toe", "slip", "slip"][: 6 if rows == 3 else 4])
        if what in ("up", "scissors"):
            lines.append([low, high + 40])
        if what in ("down", "scissors"):
            lines.append([high, low + 40])
        if what == "toe to toe":
            lines += [[low, high + 40], [high + 42, low + 82]]
        if what == "slip":
            centre, curves = x + 40 + GAP, chance.randrange(3)
            lines += [[x, x + 80 + 2 * GAP], [centre - 8, centre + 8 + 1j], [centre - 8 - 1j, centre + 8]][: 1 + curves]
            made[("crossing", "single_slip", "double_slip")[curves]] += 1
        made["turnout"] += 4 if what in ("scissors", "toe to toe") else 2
        made["crossing"] += what == "scissors"
        x += 82 + chance.choice((15, 45, 120))
    lines += [[row * GAP, x + row * GAP - 5 * row] for row in range(rows)]
    extra = chance.choice(("balloon", "wye", "three-way", None)) if loops else None
    if extra == "balloon":
        lines += [[x, x + 30], balloon(x + 30, chance.choice((8, 15)))]
        made["turnout"] += 1
    elif extra == "wye":  # two quarter circles south of the lowest line, and a stub from where they meet
        lines += [[x, x + 60 + chance.choice((10, 90))], arc(x - 30j, 30, 90, 0), arc(x + 60 - 30j, 30, 90, 180)]
        lines.append([x + 30 - 30j, x + 30 - 30j - chance.choice((25j, 110j))])
        made["turnout"] += 3
    elif extra == "three-way":
        lines += [[x, x + 100], [x, x + 80 + 8j], [x, x + 120 - 12j]]
        made["three_way"] += 1
    return lines, dict(+made)


def random_yard(seed, profile=None):
    return Plan(*random_lines(seed)[0]).load(profile, units="m")
