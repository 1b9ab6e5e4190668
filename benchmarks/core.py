"""Signatures of structured systems, and how the time grows with the answer."""

import statistics
import subprocess
import sys
import time
from functools import partial

import symsig as ss
from benchmarks.case import Case

BRIDGE = "x1 x4 | x2 x5 | x1 x3 x5 | x2 x3 x4"


def nested_bridge(depth):
    system = bridge = ss.system(BRIDGE)
    for _ in range(depth - 1):
        system = ss.compose(bridge, [system] * 5, relabel=True)
    return system


def alternating(depth):
    system = ss.series(0)
    for label in range(1, depth + 1):
        system = (ss.series if label % 2 else ss.parallel)(label, system)
    return system


def signature_of(build, *arguments):
    """Building the system is timed too."""
    s = ss.signature(build(*arguments))
    bits = sum(entry.p.bit_length() + entry.q.bit_length() for entry in s)
    return f"answer {bits / 8000:,.3g} kB" if bits < 8e6 else f"answer {bits / 8000:,.0f} kB"


def small_systems():
    """Each is read afresh, and none is kept, so nothing is remembered from one to the next."""
    for _ in range(1000):
        assert ss.signature(ss.system(BRIDGE))[2] * 5 == 3


def import_ratio():
    def seconds(statement):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", statement], check=True)
        return time.perf_counter() - start

    statements = "import sympy", "import symsig", f"import symsig as ss; ss.signature(ss.system('{BRIDGE}'))"
    base, bare, used = map(
        statistics.median, zip(*([*map(seconds, statements)] for _ in range(7)), strict=True)
    )
    return (
        f"import sympy {base:.2f} s; import symsig {bare / base:.2f}x (target 1.3x); "
        f"to a first result {used:.2f} s"
    )


def printed(s):
    return f"{len(str(s)) / 1e6:.1f} MB of text"


CASES = [
    Case("the bridge from text, 1,000 times", small_systems, 2),
    Case("start-up, 21 interpreters", import_ratio),
    Case("bridge nested 4 deep (625)", partial(signature_of, nested_bridge, 4)),
    Case("bridge nested 5 deep (3,125)", partial(signature_of, nested_bridge, 5), 1),
    Case(
        "bridge nested 5 deep, twice in series (6,250)",
        partial(signature_of, lambda: ss.compose(ss.series(1, 2), [nested_bridge(5)] * 2, relabel=True)),
    ),
    Case("printing the signature of 3,125", printed, prepare=lambda: ss.signature(nested_bridge(5))),
    Case("Barlow-Proschan indices of 3,125", ss.barlow_proschan, prepare=partial(nested_bridge, 5)),
    Case("500-out-of-1000", partial(signature_of, ss.k_out_of_n, 500, 1000), 1),
    Case("5000-out-of-10000", partial(signature_of, ss.k_out_of_n, 5000, 10_000)),
    Case("consecutive-3-out-of-1000:F", partial(signature_of, ss.consecutive, 3, 1000), 3),
    Case("consecutive-3-out-of-10000:F", partial(signature_of, ss.consecutive, 3, 10_000), slow=True),
    Case("series of 1,000", partial(signature_of, ss.series, range(1000))),
    Case("series of 10,000", partial(signature_of, ss.series, range(10_000))),
    Case("series and parallel nested 200 deep", partial(signature_of, alternating, 200)),
    Case("series and parallel nested 2,000 deep", partial(signature_of, alternating, 2000)),
]
