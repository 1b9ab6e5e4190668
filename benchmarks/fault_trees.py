"""The Aralia fault trees, in the folder that SYMSIG_ARALIA names, beside SCRAM."""

import csv
import os
import random
import re
import shutil
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import symsig as ss
from benchmarks.case import Case, Unavailable


def folder():
    if "SYMSIG_ARALIA" not in os.environ:
        raise Unavailable("SYMSIG_ARALIA is not set")
    return Path(os.environ["SYMSIG_ARALIA"])


def trees():
    with open(folder() / "expected.tsv", encoding="utf-8") as table:
        return [folder() / f"{row['tree']}.xml" for row in csv.DictReader(table, delimiter="\t")]


def top_probability(path):
    """From the whole signature, to the six digits that SCRAM prints. Every event has probability 0.01."""
    counts = ss.taylor_coefficients(ss.load(path))
    n = len(counts) - 1
    works = Fraction(sum(int(count) * 99 ** (n - failed) for failed, count in enumerate(counts)), 100**n)
    return f"{float(1 - works):.6g}"


def scram_probability(path):
    if not shutil.which("scram"):
        raise Unavailable("scram is not installed")
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", path]
    report = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    return f"{float(re.search(r'<sum-of-products[^>]* probability=.([-+.e0-9]+)', report)[1]):.6g}"


def shuffled(path, seed):
    document, rng = ElementTree.parse(path), random.Random(seed)
    for gate in document.iter():
        if gate.tag in ("and", "or", "atleast"):
            gate[:] = rng.sample(list(gate), len(gate))
    return ElementTree.tostring(document.getroot())


def shuffling(scratch):
    """Each tree as it is, and three times with the arguments of every gate shuffled."""
    times = {}
    for path in trees():
        answers = set()
        for seed in range(4):
            copy = Path(scratch.name, "tree.xml")
            copy.write_bytes(shuffled(path, seed) if seed else path.read_bytes())
            start = time.perf_counter()
            answers.add(ss.signature(ss.load(copy)))
            times.setdefault(path.stem, []).append(time.perf_counter() - start)
        assert len(answers) == 1
    slowest = max(times, key=lambda name: times[name][0])
    ratio, worst = max((max(each[1:]) / each[0], name) for name, each in times.items() if max(each) > 0.1)
    return f"slowest {slowest} {times[slowest][0]:.2f} s; shuffling costs at most {ratio:.2f}x ({worst})"


def all_indices():
    assert sum(ss.barlow_proschan(ss.load(folder() / "jbd9601.xml")).values()) == 1


def out_of_reach():
    try:
        return f"solved: {top_probability(folder() / 'nus9601.xml')}"
    except ss.LimitError:
        return "refused with LimitError"


CASES = [
    Case(
        "signatures of the 26 Aralia trees, reading included",
        lambda: list(map(top_probability, trees())),
        peer=lambda: list(map(scram_probability, trees())),
        peer_name="SCRAM",
    ),
    Case("jbd9601 (533 events)", lambda: top_probability(folder() / "jbd9601.xml"), 1),
    Case("Barlow-Proschan indices of jbd9601", all_indices, 10),
    Case("each tree four times, shuffled", shuffling, prepare=tempfile.TemporaryDirectory),
    Case("nus9601 (1,567 events)", out_of_reach, slow=True),
]
