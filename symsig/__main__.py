"""``python -m symsig`` is the ``symsig`` command."""

import sys

from symsig.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
