"""`python -m trail`: the command line."""

import sys

from trail.cli import main

if __name__ == "__main__":
    sys.exit(main())
