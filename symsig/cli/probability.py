"""``symsig probability``."""

import click

from symsig.base.errors import SymsigError
from symsig.cli.inputs import Reader, reading
from symsig.cli.outputs import Output, Quantity, digits_option, printing, quantities_csv
from symsig.formats.expressions.reader import parse_expression, parse_vector
from symsig.formats.fault_trees.fault_tree import FaultTree
from symsig.signatures.multilinear import reliability as reliability_of


@click.command()
@click.argument("source", metavar="SYSTEM")
@click.option("--time", metavar="TIME", help="The mission time of a fault tree.")
@click.option("-p", "--reliability", metavar="P[,P...]", help="Of all the components, or of each in order.")
@digits_option
@printing
@reading
def probability(
    source: str, time: str | None, reliability: str | None, digits: int, reader: Reader
) -> Output:
    """The exact probability of a top event, or that a system fails.

    \b
    Examples:
      symsig probability tree.xml --time 1000
      symsig probability "x1 (x2 | x3)" --reliability 0.99
    """
    system = reader.one(source)
    if reliability is not None:
        if time is not None:
            raise click.UsageError(
                "--reliability takes the place of the tree's laws, so --time does not apply"
            )
        values = parse_vector(reliability)
        fails = 1 - reliability_of(system, values[0] if len(values) == 1 else values)
    elif isinstance(system, FaultTree):
        fails = system.top_event_probability(None if time is None else parse_expression(time))
    else:
        raise SymsigError("only a fault tree has probabilities of its own: give --reliability")
    quantity = Quantity("P(top event)" if isinstance(system, FaultTree) else "P(failure)", fails, digits)
    return Output(lambda: [quantity.equation()], quantity.data, lambda: quantities_csv([quantity]))
