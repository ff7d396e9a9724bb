"""The ``experiments`` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Run the command line. Ctrl-C ends it at once, as it does the native program."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["experiments", *sys.argv[1:]], os.path.abspath(sys.argv[0]))
