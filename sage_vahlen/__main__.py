"""``sage -python -m sage_vahlen`` is the command ``sage-vahlen``."""

import sys

from .cli.commands import main

if __name__ == "__main__":
    sys.exit(main())
