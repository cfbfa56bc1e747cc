"""Run the command line with ``python -m macmahon_sage``."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
