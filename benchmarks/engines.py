"""The largest n that the explorer and `expect` finish within a minute, each try in a fresh process on one core.

Name a piece of work, such as `explore nsga2`, to profile it instead.
"""

import cProfile
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from math import log
from multiprocessing import get_context
from pathlib import Path

from timing import one_core, show

from paretoproof.proofs_check import InputError, LimitReached, Model, check, expect

MINUTE = 60


def explored(model):
    (result,) = check(model, engine="explore", timeout=MINUTE).results
    if result.verdict == "unknown":
        raise LimitReached
    assert result.verdict == "bounded"
    return result.evidence[0].details["states"]


def solved(model):
    return expect(model, timeout=MINUTE).states


ENGINES = {"explore": explored, "expect": solved}
FIRST_SIZE = {
    "explore nsga2": 13,
    "explore nsga3": 13,
    "explore sms-emoa": 68,
    "expect gsemo": 21,
    "expect sms-emoa": 15,
    "expect nsga2": 5,
}


def peak_memory():
    """`getrusage` would report the parent's peak if that is larger."""
    status = Path("/proc/self/status")
    return f"{int(status.read_text().split('VmHWM:')[1].split()[0]) >> 10:,} MiB" if status.exists() else "not measured"


def attempt(work, n):
    """The states, seconds and memory; or why there are none."""
    engine, algorithm = work.split()
    started = time.perf_counter()
    try:
        states = ENGINES[engine](Model(algorithm, n))
    except InputError:
        return "is refused"
    except LimitReached:
        return "meets a size limit" if time.perf_counter() - started < MINUTE else "takes longer"
    seconds = time.perf_counter() - started
    return (states, seconds, peak_memory()) if seconds <= MINUTE else "takes longer"


def largest(work, n):
    """Try sizes until one succeeds and the next fails, leaping ahead as if time were a power of n."""
    reached, failed = {}, {}
    while max(reached, default=1) + 1 not in failed:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            outcome = fresh.submit(attempt, work, n).result()
        (failed if isinstance(outcome, str) else reached)[n] = outcome
        best = max(reached, default=1)
        n = min(failed) - 1 if failed else best + 1 + best // 8
        if len(reached) > 1 and not failed:
            before = sorted(reached)[-2]
            power = max(log(reached[best][1] / reached[before][1]) / log(best / before), 3)
            n = max(min(int(best * (MINUTE / reached[best][1]) ** (1 / power)), best + best // 3), best + 1)
    states, seconds, memory = reached[best]
    return work, best, f"{states:,}", f"{seconds:.0f} s", f"{states / seconds:,.0f}", memory, failed[best + 1]


if __name__ == "__main__":
    if (work := " ".join(sys.argv[1:])) in FIRST_SIZE:
        cProfile.run("attempt(work, FIRST_SIZE[work] * 3 // 4)", sort="tottime")
    elif work:
        sys.exit(f"no such work: {work}; choose from {', '.join(FIRST_SIZE)}")
    else:
        header = ("Work", "Largest n", "States", "Time", "States a second", "Peak memory", "The next n")
        with one_core():
            show(header, (largest(*each) for each in FIRST_SIZE.items()))
