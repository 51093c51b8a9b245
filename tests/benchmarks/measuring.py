"""Times whole processes, with their peak memory. It needs Linux or macOS for that."""

import subprocess
import sys
from statistics import median

ROUNDS = 5
TOOL = [sys.executable, "-m", "dxf2track"]
# A process inherits its parent's peak memory, so each is started by a parent that holds next to nothing.
PARENT = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def once(command):
    status, seconds, peak = subprocess.check_output([sys.executable, "-c", PARENT, *map(str, command)]).split()
    if int(status) not in (0, 1):
        raise RuntimeError(f"{command} ended with {int(status)}")
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def side_by_side(commands, rounds=ROUNDS):
    """Median seconds and peak MB of each. They take turns, so that a busy moment hits them alike."""
    runs = [{name: once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: (median(run[name][0] for run in runs), max(run[name][1] for run in runs)) for name in commands}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*cells):
    row(*cells)
    row(*["---"] * len(cells))
