"""Runs `convert`, and prints as JSON the CPU time and the peak memory at the end of each phase."""

import gc
import json
import os
import resource
import time

from .measuring import MEGABYTE

MARKS = {}


def mark(phase):
    MARKS[phase] = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MEGABYTE


def mark_around(module, name, before, own):
    function = getattr(module, name)

    def marked(*arguments):
        mark(before)
        result = function(*arguments)
        mark(own)
        return result

    setattr(module, name, marked)


if __name__ == "__main__":
    gc.disable()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command does, before numpy is imported
    import dxf2track.recognition.pipeline  # noqa: F401 - its import is start-up
    from dxf2track import cli
    from dxf2track.drawing import reading

    mark_around(reading, "read_drawing", "Start-up", "Reading")
    mark_around(cli.convert, "export", "Recognition and checks", "Writing")
    try:
        cli.main()
    finally:
        print(json.dumps(MARKS))
