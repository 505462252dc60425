"""python -m tests.corpus: runs the generated models and prints the table of the manual."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.corpus.judging import AGREED, BALANCED, judge
from tests.corpus.models import FAMILIES
from tests.manual import DOCS, write_into

COLUMNS = ("models", "finished", "in equilibrium", "OpenSeesPy finished", "agree")


def _row(label, verdicts):
    finished = [each for each in verdicts if each.finished]
    compared = [each for each in finished if each.difference is not None]
    balanced = [each for each in finished if each.imbalance < BALANCED]
    groups = verdicts, finished, balanced, compared, [each for each in compared if each.agrees]
    largest = f"{max(each.difference for each in compared):.2%}" if compared else ""
    return f"| {label} | {' | '.join(str(len(group)) for group in groups)} | {largest} |"


def _table(verdicts):
    groups = {}
    for each in verdicts:
        theory = "" if each.theory == "elastic" else f", `{each.theory}`"
        groups.setdefault(each.family.replace("_", " ") + theory, []).append(each)
    head = [f"| family | {' | '.join(COLUMNS)} | largest difference |", f"|---{'|--:' * 6}|"]
    return "\n".join(
        [*head, *(_row(*group) for group in groups.items()), _row("**all**", verdicts)]
    )


def _fault(verdict):
    if not verdict.finished:
        return verdict.message
    if verdict.imbalance >= BALANCED:
        return f"out of balance by {verdict.imbalance:.1e}"
    if verdict.difference is not None and not verdict.agrees:
        return f"differs by {verdict.difference:.2%}, over {AGREED[verdict.theory]:.1%}"
    return None


def main():
    counts = {family.__name__: count for family, count in FAMILIES.items()}
    parser = argparse.ArgumentParser(prog="python -m tests.corpus", description=__doc__)
    parser.add_argument("families", nargs="*", help=f"of {', '.join(counts)}; default all")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--alone", action="store_true", help="do not run OpenSeesPy")
    parser.add_argument("--write", action="store_true", help="put the table in the manual")
    parser.add_argument(
        "--keep", type=Path, help="a folder for OpenSeesPy's answers, to reuse them"
    )
    arguments = parser.parse_args()
    families = arguments.families or list(counts)
    jobs = [
        (family, arguments.first + seed, not arguments.alone, arguments.keep)
        for family in families
        for seed in range(counts[family])
    ]
    verdicts = []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for verdict in pool.map(judge, *zip(*jobs, strict=True)):
            verdicts.append(verdict)
            if fault := _fault(verdict):
                print(f"{verdict.family} {verdict.seed} ({verdict.theory}): {fault}", flush=True)
    print(table := _table(verdicts))
    if arguments.write:
        write_into(DOCS / "verification.md", table, "corpus")
    return int(any(map(_fault, verdicts)))


if __name__ == "__main__":
    sys.exit(main())
