"""Lifetimes from their definition: a sum over all states, in mpmath. Shares no code with the library.

A law is a survival function of an mpf. Call these within ``mpmath.workdps``.
"""

from mpmath import diff, erfc, exp, fprod, fsum, gammainc, inf, log, mpf, quad, sqrt

from tests.oracles.states import subsets


def weibull(shape, scale):
    return lambda t: exp(-((t / mpf(scale)) ** mpf(shape)))


def gamma(shape, rate):
    return lambda t: gammainc(mpf(shape), mpf(rate) * t, inf, regularized=True)


def lognormal(mu, sigma):
    return lambda t: erfc((log(t) - mpf(mu)) / (mpf(sigma) * sqrt(2))) / 2


def uniform(low, high):
    return lambda t: min(1, max(0, (mpf(high) - t) / (mpf(high) - mpf(low))))


def pareto(shape, scale):
    return lambda t: min(1, (mpf(scale) / t) ** mpf(shape))


def lomax(shape, scale):
    return lambda t: (1 + t / mpf(scale)) ** -mpf(shape)


def survival(phi, laws):
    """``laws`` maps each component to its law."""
    working = [state for state in subsets(laws) if phi(state)]

    def value(t):
        p = {c: law(mpf(t)) for c, law in laws.items()}
        return fsum(fprod(p[c] if c in state else 1 - p[c] for c in p) for state in working)

    return value


def density(curve):
    return lambda t: -diff(curve, mpf(t))


def birnbaum(phi, laws, component, t):
    up, down = (survival(phi, {**laws, component: lambda _, p=p: mpf(p)}) for p in (1, 0))
    return up(t) - down(t)


def moment(curve, order=1, points=(0, 1, 2, 4, inf)):
    return quad(lambda t: order * t ** (order - 1) * curve(t), points)
