"""What the server starts: ``python -m motifplug._plugin VERSION_OF_THE_JAR [MEMORY]``."""

import os
import signal
import sys

# Whatever a library prints goes to the server's log, and not among the messages.
_pipe = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C at the console is for the server
if sys.argv[2:]:
    os.environ["MOTIFPLUG_MEMORY"] = sys.argv[2]

from motifplug._plugin.serving import serve  # noqa: E402

serve(sys.stdin.buffer, _pipe, sys.argv[1])
os._exit(0)  # without waiting for the queries that still run
