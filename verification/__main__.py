"""Run the checks and write docs/verification.md."""

import argparse
import sys

from verification.page import PAGE, name_of, rewritten
from verification.topics import TOPICS


def main() -> int:
    topics = {name_of(topic): topic for topic in TOPICS}
    listed = ", ".join(topics)
    parser = argparse.ArgumentParser(prog="python -m verification", description=__doc__)
    parser.add_argument("topic", nargs="*", help=f"rewrite only these, of: {listed}")
    names = parser.parse_args().topic or list(topics)
    if unknown := [name for name in names if name not in topics]:
        parser.error(f"there is no topic {unknown[0]}; choose from {listed}")
    standing = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    try:
        page, checks = rewritten(standing, TOPICS, [topics[name] for name in names])
    except NotADirectoryError as fault:
        parser.error(str(fault))
    PAGE.write_text(page, encoding="utf-8")
    faulty = [check for check in checks if not check.passed or check.too_loose]
    for check in faulty:
        print(f"{'Too loose' if check.passed else 'Missed'}: {check.name}")
    print(f"Wrote docs/verification.md: {len(checks)} rows run, {len(faulty)} missed or too loose.")
    return int(bool(faulty))


sys.exit(main())
