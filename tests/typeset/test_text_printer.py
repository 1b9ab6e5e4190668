import symsig as ss
from symsig.typeset.text import plain


def test_the_power_of_an_integral_is_not_that_of_its_differential():
    assert plain(ss.lifetime(ss.series(1, 2)).variance()).endswith("− (∫_0^∞ (1 − F(t))² dt)²")
