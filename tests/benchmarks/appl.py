"""Runs APPL's pomdpsol, and reads what it prints."""
import json
import re
from dataclasses import asdict
from pathlib import Path

from harness import Measured, measure


def add_arguments(parser):
    parser.add_argument("--seconds", type=float, default=60, help="the time limit")
    parser.add_argument("--keep", type=Path, help="a folder in which APPL's runs are kept, and reused from")


def run(arguments, name, path):
    """Its log as (seconds, lower, upper) rows, which leave loading out, and its peak memory."""
    kept = arguments.keep / f"{name}-{arguments.seconds:g}.json" if arguments.keep else None
    if kept and kept.exists():
        measured = Measured(**json.loads(kept.read_text()))
    else:
        measured = measure(arguments.pomdpsol, "--timeout", arguments.seconds, "--output", "/dev/null", path)
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_text(json.dumps(asdict(measured)))
    rows = [line.split() for line in measured.output.splitlines() if re.fullmatch(r"(\s+[-+.\de]+){8}\s*", line)]
    return [(float(row[0]), float(row[3]), float(row[4])) for row in rows], measured.megabytes
