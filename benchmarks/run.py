"""Run the benchmarks: python -m benchmarks [SUBJECT ...] [--only TEXT] [--quick]."""

import argparse
import gc
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import symsig
from benchmarks.case import Unavailable

SUBJECTS = sorted(p.stem for p in Path(__file__).parent.glob("*.py") if "\nCASES" in p.read_text("utf-8"))
ROW = "{:<78} {:>9} {:>8} {:>8} {:>9}  {}"


def measure(subject: str, index: int, side: str) -> tuple[object, float, float]:
    case = import_module(f"benchmarks.{subject}").CASES[index]
    for name in symsig.__all__:
        with suppress(ImportError, AttributeError):
            getattr(symsig, name)
    arguments = [case.prepare()] if case.prepare and side == "work" else []
    gc.collect()
    start = time.perf_counter()
    answer = getattr(case, side)(*arguments)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return answer if case.peer or isinstance(answer, str) else None, seconds, peak


def in_fresh_process(subject: str, index: int, side: str) -> tuple[object, float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, subject, index, side).result()


def report(subject: str, index: int) -> bool:
    """Print one row, and say whether the answers agreed."""
    case = import_module(f"benchmarks.{subject}").CASES[index]
    try:
        answer, seconds, peak = in_fresh_process(subject, index, "work")
    except Unavailable as reason:
        print(ROW.format(case.name, "", "", "", "", f"skipped: {reason}"))
        return True
    notes, agreed = [answer] if isinstance(answer, str) and not case.peer else [], True
    if seconds > (case.seconds or seconds) or peak > (case.megabytes or peak):
        notes.append("OVER TARGET")
    if case.peer:
        try:
            theirs, their_seconds, _ = in_fresh_process(subject, index, "peer")
            agreed = theirs == answer
            verdict = "same answer" if agreed else "ANSWERS DIFFER"
            notes.append(
                f"{case.peer_name}: {their_seconds:.3g} s, ratio {seconds / their_seconds:.3g}, {verdict}"
            )
        except Unavailable as reason:
            notes.append(f"{case.peer_name} skipped: {reason}")
    limits = (f"{case.seconds:g}" if case.seconds else "", case.megabytes or "")
    print(
        ROW.format(case.name, f"{seconds:.3g}", limits[0], f"{peak:.0f}", limits[1], "; ".join(notes)),
        flush=True,
    )
    return agreed


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("subjects", nargs="*", metavar="SUBJECT", help=", ".join(SUBJECTS))
    parser.add_argument("--only", default="", metavar="TEXT", help="the cases whose name holds this text")
    parser.add_argument("--quick", action="store_true", help="leave out the slow cases")
    arguments = parser.parse_args()
    print(ROW.format("case", "seconds", "target", "peak MB", "target", ""))
    agreed = [
        report(subject, index)
        for subject in arguments.subjects or SUBJECTS
        for index, case in enumerate(import_module(f"benchmarks.{subject}").CASES)
        if arguments.only in case.name and not (arguments.quick and case.slow)
    ]
    return 0 if all(agreed) else 1
