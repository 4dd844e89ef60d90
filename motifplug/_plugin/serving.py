"""The process's loop. Each call has a thread, and the engines release the GIL."""

import json
import re
import sys
import threading
import traceback
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO

import motifplug
from motifplug._base.errors import InputError, InternalError, MotifplugError, MotifplugWarning
from motifplug._plugin.arguments import OPTIONS
from motifplug._plugin.calls import rows_for
from motifplug._plugin.conversation import CURRENT, Closed, Conversation
from motifplug._plugin.procedures import QUERIES, camel_case
from motifplug._runtime.tasks import run_task

_ROWS_IN_A_MESSAGE = 4096
_PYTHON_NAMES = {*OPTIONS, *(query.function for query in QUERIES)}
# Quoted text is matched first, and left alone: it is the user's own.
_WORD = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\w+""")


def serve(messages: BinaryIO, pipe: BinaryIO, jar_version: str) -> None:
    """Until the server closes `messages`."""
    sys.set_int_max_str_digits(0)
    warnings.simplefilter("always", MotifplugWarning)
    warnings.showwarning = _note_warning
    writing = threading.Lock()

    def write_line(line: bytes) -> None:
        with writing:
            pipe.write(line + b"\n")
            pipe.flush()

    conversations: dict[int, Conversation] = {}
    threads = ThreadPoolExecutor(sys.maxsize)  # it starts a thread only if none is idle

    def answer(call: Conversation, body: dict[str, Any]) -> None:
        _answer(call, body, jar_version)
        del conversations[call.number]

    for line in messages:
        message = json.loads(line)
        number, kind, body = message["call"], message["kind"], message["body"]
        if kind == "call":
            conversations[number] = Conversation(number, tuple(body["owner"]), write_line)
            threads.submit(answer, conversations[number], body)
        elif call := conversations.get(number):
            if kind == "close":
                call.control.cancel()
            call.inbox.put(message)


def _answer(call: Conversation, body: dict[str, Any], jar_version: str) -> None:
    CURRENT.set(call)
    try:
        if jar_version != motifplug.__version__:
            raise InputError(
                f"the jar is from motifplug {jar_version}, and Python has {motifplug.__version__}; "
                "run 'motifplug plugin install' again, and restart the server"
            )
        # As a task, the query stops when the call's control is cancelled.
        rows = run_task(rows_for, body["procedure"], body["arguments"], call.control)
        for first in range(0, len(rows) + 1, _ROWS_IN_A_MESSAGE):
            part = rows[first : first + _ROWS_IN_A_MESSAGE]
            kind = "rows" if len(part) == _ROWS_IN_A_MESSAGE else "last rows"
            call.send(kind, [row | {"warnings": call.warnings} for row in part])
    except Closed:
        pass
    except BaseException as failure:  # whatever it is, the caller must not be left waiting
        is_expected = isinstance(failure, MotifplugError | MemoryError)
        if isinstance(failure, InternalError) or not is_expected:
            traceback.print_exception(failure)
        text = (
            (str(failure) or "out of memory") if is_expected else str(InternalError(repr(failure)))
        )
        call.send("error", _in_cypher_terms(text))


def _note_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    """Also for the server's log, since an answer with no rows has nowhere else to say it."""
    text = _in_cypher_terms(str(message))
    print(text, file=sys.stderr)
    if issubclass(category, MotifplugWarning) and (call := CURRENT.get(None)):
        call.warnings.append(text)


def _in_cypher_terms(message: str) -> str:
    respelled = _WORD.sub(lambda m: camel_case(m[0]) if m[0] in _PYTHON_NAMES else m[0], message)
    return re.sub(r"give (\w+)= to pull.*", r"give \1 to motifplug.project", respelled)
