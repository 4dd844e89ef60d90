"""Checks what a Neo4jGraph is made from. No message repeats what may be a password."""

import re
from collections.abc import Mapping
from typing import Any

from motifplug._base.errors import InputError

_ADDRESS = re.compile(r"(bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[\w:.%]+\])(:\d{1,5})?(?=/?$|/?\?)")


def printable_address(uri: str) -> str:
    """No message repeats a bad address, since it may hold a password."""
    if "@" in uri:
        raise InputError(
            "a Neo4j address cannot hold a user or a password; pass auth=(user, password), "
            "or on the command line use --user and NEO4J_PASSWORD"
        )
    address = _ADDRESS.match(uri)
    if address is None or int((address[4] or ":0")[1:]) > 65535:
        raise InputError(
            "a Neo4j address looks like bolt://localhost:7687 or neo4j+s://example.org; "
            "the http:// address of Browser is not one"
        )
    return address[0]


def checked_auth(auth: Any) -> Any:
    """The driver's own complaint would quote the password."""
    if isinstance(auth, list | tuple):
        if len(auth) in (2, 3) and all(isinstance(part, str) for part in auth):
            return tuple(auth)
    elif auth is None or hasattr(auth, "scheme") or hasattr(auth, "get_auth"):
        return auth
    raise InputError("auth must be (user, password), both text, or a neo4j.Auth")


def checked_parameters(parameters: object) -> dict[str, Any]:
    if parameters is None:
        return {}
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must be a mapping, not {type(parameters).__name__}")
    for name in parameters:
        if not isinstance(name, str) or name.startswith("_"):
            raise InputError(f"a parameter's name must be text with no leading '_', not {name!r}")
    return {
        name: list(value) if isinstance(value, set | frozenset) else value
        for name, value in parameters.items()
    }
