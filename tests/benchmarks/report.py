"""What the benchmarks share: timing, seeded draws, and one line for each figure."""

import time

import numpy as np


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def duration(seconds):
    unit, size = ("s", 1) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def show(label, value, target="", met=None):
    verdict = {None: "", True: "met", False: "MISSED"}[None if met is None else bool(met)]
    print(f"  {label:<50}{value:>30}   {target:<10} {verdict}".rstrip(), flush=True)


def show_time(label, seconds, limit):
    show(label, duration(seconds), f"≤ {duration(limit)}", seconds <= limit)


def show_ratio(label, seconds, baseline, most=None, limit=None):
    """A time, its baseline from the same run, and their ratio.

    The target is a ratio of at `most` that, or else a time within `limit`.
    """
    ratio = seconds / baseline
    value = f"{duration(seconds)} / {duration(baseline)} = {float(f'{ratio:.3g}'):g}×"
    if most:
        show(label, value, f"≤ {most:g}×", ratio <= most)
    elif limit:
        show(label, value, f"≤ {duration(limit)}", seconds <= limit)
    else:
        show(label, value)


def log_uniform(rng, bounds):
    return float(np.exp(rng.uniform(*np.log(bounds))))
