"""The command line on a real Neo4j server: import a network, find a motif, tag, check and clear it.

It uses the human network if ../shared holds it, and otherwise a made-up one. With NEO4J_URI set it
runs on that server, under a label and a tag of its own, which it removes at the end.
"""

import os
import random
import secrets
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import neo4j

from tools.neo4j_server import Address, ToolMissing, any_server, delete_label

HUMAN = Path(__file__).resolve().parents[2] / "shared" / "data" / "human"
MOTIF = ["kinase=2", "adaptor", "phosphatase", "receptor", "transcription_factor"]
READ_BACK = """MATCH (:MotifRun {tag: $tag})-[:FOUND]->(:MotifMatch)-[i:INCLUDES]->(n:MotifHit)
RETURN n.name AS name, i.role AS role ORDER BY role, name"""
CALL = """CALL motifplug.findMotif({label: $label, relationship: 'INTERACTS', key: 'name'},
    ['kinase', 'kinase', 'adaptor'], {limit: 3})
YIELD rank, nodes RETURN rank, [n IN nodes | n.name]"""
HAS_PLUGIN = "SHOW PROCEDURES YIELD name WHERE name = 'motifplug.findMotif' RETURN name"


def write_made_up_network(folder: Path) -> Path:
    rng, count = random.Random(1), 2000
    families = [word.partition("=")[0] for word in MOTIF] + ["enzyme"] * 20
    edges = (f"P{node}\tP{rng.randrange(node)}\n" for node in range(1, count) for _ in range(4))
    (folder / "edges.tsv").write_text("source\ttarget\n" + "".join(edges))
    colors = (f"P{node}\t{rng.choice(families)}\n" for node in range(count))
    (folder / "nodes.tsv").write_text("node\tcolor\n" + "".join(colors))
    return folder


def demonstrate(server: Address, driver: neo4j.Driver, network: Path, name: str) -> None:
    def motifplug(*words: str) -> None:
        print(f"\n$ motifplug {shlex.join(words)}", flush=True)
        command = [sys.executable, "-m", "motifplug", *words]
        subprocess.run(command, env=os.environ | server.environment, cwd=network, check=True)

    graph = ["--label", name, "--relationship", "INTERACTS", "--key", "name"]
    motifplug("import", "edges.tsv", server.uri, "--colors", "nodes.tsv", *graph)
    motifplug("find", server.uri, *graph, *MOTIF, "--tag", name)
    motifplug("tags", server.uri)
    print(f"\nPlain Cypher reads the witness back:\n{READ_BACK}\n")
    for protein, role in driver.execute_query(READ_BACK, tag=name).records:
        print(f"  {protein:12}{role}")
    motifplug("check", server.uri, name)
    motifplug("clear", server.uri, name)
    if driver.execute_query(HAS_PLUGIN).records:
        print(f"\nWith the plugin, Cypher asks by itself:\n{CALL}\n")
        for rank, proteins in driver.execute_query(CALL, label=name).records:
            print(f"  {rank}  {', '.join(proteins)}")
    else:
        print("\nThis server lacks the plugin, so no CALL is shown; see docs/cypher.md.")


def main() -> None:
    print("Starting Neo4j; the first run fetches it with Maven.", flush=True)
    name = f"Demo{secrets.token_hex(2)}"
    with any_server() as server, server.driver() as driver, tempfile.TemporaryDirectory() as folder:
        network = HUMAN if HUMAN.is_dir() else write_made_up_network(Path(folder))
        try:
            demonstrate(server, driver, network, name)
        finally:
            if os.environ.get("NEO4J_URI"):
                delete_label(driver, name)


if __name__ == "__main__":
    try:
        main()
    except ToolMissing as missing:
        sys.exit(str(missing))
