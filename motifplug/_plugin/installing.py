"""Builds the plugin's jar. It is compiled against the server's own jars, which we may not ship."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import resources
from pathlib import Path

import motifplug
from motifplug._base.errors import InputError
from motifplug._plugin.procedures import COLUMNS, PROCEDURES, Procedure

JAR = "motifplug.jar"
_READERS = {"Node": "node", "List<Node>": "nodes", "List<Relationship>": "relationships"}
_HEAD = """package motifplug;

import java.util.*;
import java.util.stream.Stream;
import org.neo4j.graphdb.*;
import org.neo4j.logging.Log;
import org.neo4j.procedure.*;

public final class Procedures {
    @Context public GraphDatabaseService database;
    @Context public Transaction tx;
    @Context public TerminationGuard guard;
    @Context public Log log;
"""


def install(home: Path, plugins: Path | None = None, memory: str | None = None) -> Path:
    """Put the jar where the server at `home` looks for plugins, and return its path."""
    libraries = sorted((home / "lib").glob("*.jar"))
    if not any(jar.name.startswith("neo4j-procedure-api") for jar in libraries):
        raise InputError(
            f"{home} is not the home of a Neo4j server: it has no lib/neo4j-procedure-api*.jar. "
            "For Debian's or Red Hat's package give /usr/share/neo4j, with --plugins "
            "/var/lib/neo4j/plugins"
        )
    jar = (plugins or _plugins_folder(home)) / JAR
    build_jar(os.pathsep.join(map(str, libraries)), jar, contents(memory))
    return jar


def contents(memory: str | None = None) -> dict[str, str]:
    """By file name, the Java sources and the command that starts this Python."""
    folder = resources.files("motifplug.adapters._neo4j") / "java"
    # -P keeps the server's working folder off the import path.
    command = [sys.executable, "-P", "-m", "motifplug._plugin", motifplug.__version__]
    return {source.name: source.read_text("utf-8") for source in folder.iterdir()} | {
        "Procedures.java": _procedures(),
        "command.json": json.dumps({"command": [*command, *filter(None, [memory])]}),
    }


def build_jar(class_path: str, jar: Path, files: dict[str, str], *flags: str) -> None:
    """An earlier jar stays as it is unless the new one is whole."""
    compiler = _compiler()
    with tempfile.TemporaryDirectory() as work:
        package = Path(work, "motifplug")
        package.mkdir()
        for name, text in files.items():
            (package / name).write_text(text, "utf-8")
        command = [compiler, "--release", "17", "-proc:none", *flags, "-cp", class_path, "-d", work]
        done = subprocess.run(
            [*command, *package.glob("*.java")], capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise InputError(
                f"{compiler} could not compile the plugin. Neo4j 5.26 needs a JDK 17 or later, and "
                f"calendar releases 21 or later; JAVA_HOME chooses one. {done.stderr[:1500]}"
            )
        jar.parent.mkdir(parents=True, exist_ok=True)
        draft = jar.with_suffix(f".{os.getpid()}.part")
        with zipfile.ZipFile(draft, "w") as archive:
            for file in sorted(package.iterdir()):
                archive.write(file, f"motifplug/{file.name}")
        draft.chmod(0o644)  # the server may run as another user
        draft.replace(jar)


def _compiler() -> str:
    home = os.environ.get("JAVA_HOME")
    if path := shutil.which("javac", path=str(Path(home, "bin")) if home else None):
        return path
    raise InputError(
        f"the plugin is compiled for your server, and there is no javac in "
        f"{f'JAVA_HOME ({home})' if home else 'PATH'}; install a JDK of the server's Java version"
    )


def _plugins_folder(home: Path) -> Path:
    settings = home / "conf" / "neo4j.conf"
    text = settings.read_text("utf-8", "replace") if settings.exists() else ""
    named = re.findall(r"^\s*server\.directories\.plugins\s*=\s*(.*\S)", text, re.MULTILINE)
    return home / (named[-1] if named else "plugins")


def _procedures() -> str:
    return "\n".join([_HEAD, *map(_row_class, COLUMNS), *map(_method, PROCEDURES), "}\n"])


def _row_class(kind: str) -> str:
    columns = COLUMNS[kind].items()
    fields = " ".join(f"public final {java} {name};" for name, java in columns)
    filled = " ".join(f'{n} = row.{_READERS.get(java, "value")}("{n}");' for n, java in columns)
    name = kind.title()
    return (
        f"    public static final class {name} {{ {fields} {name}(Call.Row row) {{ {filled} }} }}"
    )


def _method(name: str) -> str:
    procedure = PROCEDURES[name]
    row, mode = procedure.rows.title(), "WRITE" if procedure.writes else "READ"
    values = ", ".join(procedure.arguments)
    return f"""
    @Procedure(name = "motifplug.{name}", mode = Mode.{mode})
    @Description("{procedure.description}")
    public Stream<{row}> {name.replace(".", "_")}({_parameters(procedure)}) {{
        return new Call(database, tx, guard, log)
                .answer("{name}", Arrays.<Object>asList({values}), {row}::new);
    }}"""


def _parameters(procedure: Procedure) -> str:
    return ", ".join(
        '@Name(value = "options", defaultValue = "{}") Map<String, Object> options'
        if name == "options"
        else f'@Name("{name}") Object {name}'
        for name in procedure.arguments
    )
