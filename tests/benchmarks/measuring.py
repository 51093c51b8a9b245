"""Times whole processes, with their peak memory. It needs Linux or macOS for that."""

import os
import subprocess
import sys
import time
from statistics import median

ROUNDS = 5
TOOL = [sys.executable, "-m", "dxf2track"]


def once(command):
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise RuntimeError(f"{command} ended with {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def side_by_side(commands, rounds=ROUNDS):
    """Median seconds and peak MB of each. They take turns, so that a busy moment hits them alike."""
    runs = [{name: once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: (median(run[name][0] for run in runs), max(run[name][1] for run in runs)) for name in commands}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*cells):
    row(*cells)
    row(*["---"] * len(cells))
