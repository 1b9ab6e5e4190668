import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from sympy import pi

import symsig as ss


def test_the_curves_are_the_rates_and_the_ticks_are_the_crossings():
    stress = ss.CircularStress([0, pi / 4, pi / 2], rates=2, rectified=True)
    ax = ss.plot(stress, system=ss.series("$a^", ss.parallel("_b", "c")))
    ax.figure.canvas.draw()
    u, rates = ax.lines[1].get_data()
    assert rates == pytest.approx(2 * (1 + np.abs(np.cos(u + np.pi / 4))))
    assert " ".join(t.get_text() for t in ax.get_xticklabels()) == "0 π/8 π/4 3π/8 5π/8 3π/4 7π/8 π"
    assert [t.get_text() for t in ax.child_axes[0].get_xticklabels()] == [
        "$T_{1:3}$",
        "$T_{2:3}$",
        "$T_{1:3}$",
    ]
    assert len(ax.get_legend().get_texts()) == 3
    pyplot.close(ax.figure)


def test_symbols_cannot_be_drawn():
    with pytest.raises(ss.SymsigError, match="needs numbers"):
        ss.plot(ss.CircularStress([0, 1], rates=sympy.Symbol("r")))


def test_a_table_plots_its_fatal_failures():
    table = ss.CircularStress([0, 1, 2]).table(ss.system("x1 (x2 | x3)"))
    (top,) = ss.plot(table).child_axes
    assert [label.get_text() for label in top.get_xticklabels()] == ["$T_{1:3}$", "$T_{2:3}$"]
