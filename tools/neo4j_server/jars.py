"""Find Java, fetch Neo4j's jars with Maven and compile launcher and plugin, into ``build/``."""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path

from motifplug._plugin import installing

# The long-term release, which is the default, and the newest calendar release.
VERSIONS = ("5.26.30", "2026.08.1")
_SOURCES = Path(__file__).parent
_BUILD = _SOURCES.parents[1] / "build" / "neo4j"


class ToolMissing(RuntimeError):
    """Java or Maven is not installed."""


def java_tool(name: str) -> str:
    """The path of ``java`` or ``javac``: from ``JAVA_HOME`` if that is set, else from ``PATH``."""
    home = os.environ.get("JAVA_HOME")
    path = shutil.which(name, path=str(Path(home, "bin")) if home else None)
    if path is None:
        place = f"JAVA_HOME ({home})" if home else "PATH"
        raise ToolMissing(
            f"a Neo4j server needs a JDK, and there is no {name} in {place}; "
            "install Java 17 or 21, or set NEO4J_URI to a running server"
        )
    return path


def chosen_versions() -> tuple[str, ...]:
    """What ``NEO4J_VERSION`` names, or else those of VERSIONS that this Java runs."""
    if named := os.environ.get("NEO4J_VERSION"):
        return (named,)
    java = subprocess.check_output([java_tool("javac"), "-version"], text=True).split()[1]
    return VERSIONS if int(java.partition(".")[0]) >= 21 else VERSIONS[:1]


def class_path(version: str | None = None) -> str:
    """The class path of the launcher, by default for the release named by ``NEO4J_VERSION``."""
    version = version or os.environ.get("NEO4J_VERSION") or VERSIONS[0]
    folder = _BUILD / version
    compiler = java_tool("javac")
    jars = _resolved_jars(version, folder / "jars.txt")
    source, compiled = _SOURCES / "Launcher.java", folder / "Launcher.class"
    if not compiled.exists() or compiled.stat().st_mtime < source.stat().st_mtime:
        _run([compiler, "--release", "17", "-proc:none", "-cp", jars, "-d", folder, source])
    return os.pathsep.join([str(folder), jars])


def plugin_jar(version: str | None = None) -> Path:
    """The plugin for that release and this Python, compiled with warnings as errors."""
    folder, _, jars = class_path(version).partition(os.pathsep)
    files = installing.contents()
    digest = hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()
    jar = Path(folder, f"plugin-{digest[:16]}.jar")
    if not jar.exists():
        # The two that are left out are about Neo4j's jars, not our sources.
        installing.build_jar(jars, jar, files, "-Xlint:all,-path,-classfile", "-Werror")
    return jar


def _resolved_jars(version: str, listing: Path) -> str:
    if listing.exists():
        jars = listing.read_text()
        if all(Path(jar).exists() for jar in jars.split(os.pathsep)):
            return jars
    maven = shutil.which("mvn")
    if maven is None:
        raise ToolMissing(
            "Neo4j is fetched with Maven, and there is no mvn in PATH; "
            "install it, or set NEO4J_URI to a running server"
        )
    listing.parent.mkdir(parents=True, exist_ok=True)
    settings = [f"-Dneo4j.version={version}", f"-Dmdep.outputFile={listing}"]
    _run([maven, "-B", "-q", "-f", _SOURCES / "pom.xml", *settings, "dependency:build-classpath"])
    return listing.read_text()


def _run(command: list[str | Path]) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
