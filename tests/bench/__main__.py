import argparse
import importlib
import pkgutil
import sys
import tempfile
from pathlib import Path

from bench import groups, table
from bench.measure import Bench
from support.programs import ROOT, ProgramError

GROUPS = [module.name for module in pkgutil.iter_modules(groups.__path__)]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Measures linklab beside its peers, and prints a Markdown table. Run it on an idle machine.",
        epilog="The exit status is 1 if a target is missed, and 3 if a program fails.",
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"groups to run (default: all): {', '.join(GROUPS)}")
    parser.add_argument("--peers", type=Path, metavar="FOLDER", help="the peers' programs (default: ../shared/peers)")
    parser.add_argument("--rounds", type=int, default=5, metavar="N", help="how often to measure each (default: 5)")
    arguments = parser.parse_args()
    for name in arguments.names:
        if name not in GROUPS:
            parser.error(f"there is no group {name!r}; the groups are: {', '.join(GROUPS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be 1 or more")
    if arguments.peers and not arguments.peers.is_dir():
        parser.error(f"--peers: {arguments.peers} is not a folder")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    peers = arguments.peers or ROOT.parent / "shared" / "peers"
    missed = False
    print(table.heading())
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(peers.resolve(), Path(scratch), arguments.rounds)
        for name in arguments.names or GROUPS:
            for row in importlib.import_module(f"{groups.__name__}.{name}").rows(bench):
                print(row.markdown(), flush=True)
                missed |= row.met is False
    return int(missed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ProgramError as error:
        print(f"bench: {error}", file=sys.stderr)
        sys.exit(3)
