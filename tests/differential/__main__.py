"""python -m tests.differential: the differential test, for as long as you like."""

import ast
import itertools
import secrets
import time
import traceback
from contextlib import ExitStack

import click

from tests.differential.scenes import Scene
from tests.differential.trial import Trial
from tests.neo4j_fixtures import Sandbox
from tools.neo4j_server import any_server

SCENES_PER_ROUND = 100


@click.command()
@click.option("--cases", default=1_000_000, show_default=True, help="Check at least this many.")
@click.option("--seed", type=int, help="By default a fresh one.")
@click.option(
    "--neo4j",
    "database_share",
    type=click.FloatRange(0, 1),
    default=0.02,
    show_default=True,
    help="The share of graphs that also go to a real server. 0 starts none.",
)
@click.option("--replay", help="A failing scene, as it was printed.")
def main(cases, seed, database_share, replay):
    with ExitStack() as stack:
        sandbox = None
        if database_share:
            driver = stack.enter_context(stack.enter_context(any_server()).driver())
            sandbox = Sandbox(driver, f"Test{secrets.token_hex(4)}")
            stack.callback(sandbox.empty)
        trial = Trial(sandbox, bool(sandbox) if replay else database_share)
        try:
            if replay:
                trial.play(Scene(*ast.literal_eval(replay)))
                click.echo(f"all {trial.cases} cases of this scene agree")
            else:
                soak(trial, cases, secrets.randbits(32) if seed is None else seed)
        except Exception:
            traceback.print_exc()
            raise SystemExit(1) from None


def soak(trial, cases, seed):
    for turn in itertools.count():
        trial.explore(SCENES_PER_ROUND, f"{seed}/{turn}")
        stored = sum(count for (_, fact), count in trial.tally.items() if fact == "neo4j")
        click.echo(
            f"seed {seed}: {trial.cases:,} cases agree, on {trial.scenes:,} graphs "
            f"({stored:,} cases on Neo4j; {time.process_time():.0f} s of CPU)"
        )
        if trial.cases >= cases:
            return


if __name__ == "__main__":
    main()
