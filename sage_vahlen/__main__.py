"""Make ``sage -python -m sage_vahlen`` do the same as the command ``sage-vahlen``."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
