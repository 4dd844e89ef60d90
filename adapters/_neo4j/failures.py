"""What the driver's exceptions mean, each in one sentence."""

from neo4j import exceptions

from motifplug._base.errors import InputError, MotifplugError, SourceError

DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError, OSError)

_CONFLICTS = {
    "DeadlockDetected",
    # Another writer deleted or made the same thing first.
    "EntityNotFound",
    "ConstraintValidationFailed",
    "ConstraintsChanged",
    "Outdated",
    "LeaderSwitch",
    "NotALeader",
}
_READ_ONLY = {"ForbiddenOnReadOnlyDatabase", "WriteOnReadOnlyAccessDatabase"}
_OUT_OF_MEMORY = {
    "MemoryPoolOutOfMemoryError",
    "TransactionOutOfMemoryError",
    "TransactionMemoryLimit",
}
_BAD_CYPHER = {"SyntaxError", "SemanticError", "ParameterMissing", "TypeError", "ArgumentError"}


class LoginRefused(SourceError):
    """The server wants a password, or another one."""


class OutOfMemory(SourceError):
    """The transaction is larger than the server allows."""


def code_of(error: Exception) -> str:
    """The last part of a server's status code; empty for other errors."""
    code = error.code if isinstance(error, exceptions.Neo4jError) else None
    return (code or "").rpartition(".")[2]


def is_conflict(error: Exception) -> bool:
    """Whether another transaction got in the way, so that trying again will help."""
    return code_of(error) in _CONFLICTS


def is_retryable(error: Exception) -> bool:
    return (
        isinstance(error, exceptions.Neo4jError | exceptions.DriverError) and error.is_retryable()
    )


def is_out_of_memory(error: Exception) -> bool:
    return code_of(error) in _OUT_OF_MEMORY


def is_lost_connection(error: Exception) -> bool:
    return isinstance(error, exceptions.ServiceUnavailable | exceptions.SessionExpired | OSError)


def leaves_commit_in_doubt(error: Exception) -> bool:
    return isinstance(error, exceptions.IncompleteCommit)


def explained(
    error: Exception, given: str | None = None, database: str | None = None, in_doubt: bool = False
) -> MotifplugError:
    """`given` is the server's address, unless the driver is the caller's."""
    code, reason, address = code_of(error), _first_line(error), given or "the driver's address"
    if in_doubt:
        return SourceError(
            f"the connection to Neo4j at {address} broke during the commit, so the write is either "
            "whole or absent; it is safe to repeat"
        )
    if code in ("Unauthorized", "AuthenticationRateLimit"):
        return LoginRefused(
            f"Neo4j at {address} refused the login; check the user and the password"
        )
    if code == "CredentialsExpired":
        return SourceError(
            f"Neo4j at {address} wants the password changed first; Browser can do it"
        )
    if code == "DatabaseNotFound":
        return SourceError(
            f"Neo4j at {address} has no database {database!r}; SHOW DATABASES lists them, "
            "and the default is usually 'neo4j'"
        )
    if code in _READ_ONLY:
        return SourceError(f"the database at {address} is read-only, so nothing was written")
    if code == "Forbidden":
        return SourceError(f"this user may only read, or lacks another privilege: {reason}")
    if code == "AccessMode":
        return InputError(
            "the Cypher that selects a graph may only read, and so may a read transaction"
        )
    if code in _OUT_OF_MEMORY:
        return OutOfMemory(f"Neo4j at {address} lacks the memory for this transaction: {reason}")
    if isinstance(error, exceptions.TransactionError | exceptions.SessionError):
        return InputError(
            f"the session or transaction cannot be used ({reason}); it must be open, and while a "
            "session has a transaction, give Neo4jGraph that transaction"
        )
    if code in _BAD_CYPHER:
        # The position would count in the query that we built around the user's text.
        return InputError(f"Neo4j refused the Cypher: {reason.partition(' (line ')[0]}")
    if isinstance(error, exceptions.ConfigurationError):
        return SourceError(f"the driver cannot work with Neo4j at {address}: {reason}")
    got_none = "failed to obtain a connection" in reason
    if got_none and given is None:
        return SourceError(
            "the driver gave no connection within its connection_acquisition_timeout: its pool is "
            "busy, or the server does not answer"
        )
    if is_lost_connection(error) or got_none:
        return SourceError(
            f"cannot reach Neo4j at {address}; check the address, and that the server is running"
        )
    return SourceError(f"Neo4j at {address} failed: {reason}")


def _first_line(error: Exception) -> str:
    text = error.message if isinstance(error, exceptions.Neo4jError) else str(error)
    return (text or type(error).__name__).strip().partition("\n")[0]
