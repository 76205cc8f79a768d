"""What the benchmarks share: finding the models, running a program, and printing a table."""
import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUNDLED = ["guessing", "tiger", "grid", "rocksample-5-3", "rocksample-7-8", "k-out-of-n-2", "k-out-of-n-3",
           "aloha-30", "tag", "tiger-grid", "hallway", "hallway2"]
BENCHMARKS = BUNDLED + ["pentagon", "fourth"]


@dataclass
class Measured:
    output: str
    seconds: float
    megabytes: float

    @property
    def json(self):
        return json.loads(self.output)


def parser_for(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--cli", default=ROOT / "build/release/bin/boundscope-cli")
    parser.add_argument("--folder", type=Path, help="holds NAME.pomdp for each benchmark; without it, the bundled 12")
    parser.add_argument("--only", type=lambda text: text.split(","), default=BENCHMARKS, help="names, with commas")
    return parser


def measure(*command):
    """Wall time, and peak resident memory by GNU time, whose own small size is all that the child inherits."""
    with tempfile.NamedTemporaryFile("r") as report:
        begun = time.monotonic()
        done = subprocess.run(["time", "-f", "%M", "-o", report.name, *map(str, command)],
                              capture_output=True, text=True, errors="replace", check=False)
        seconds = time.monotonic() - begun
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(map(str, command))} failed: {done.stderr[-300:]}")
        return Measured(done.stdout, seconds, int(report.read()) / 1024)


def model_files(arguments):
    """Yields each benchmark's name and file."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only:
            path = (arguments.folder or Path(scratch)) / f"{name}.pomdp"
            if not arguments.folder and name in BUNDLED:
                measure(arguments.cli, "generate", name, "--output", path)
            if path.exists():
                yield name, path
            else:
                print(f"{name} is left out: there is no file for it", file=sys.stderr)


def print_header(*titles):
    print_row(*titles)
    print("|---" + "|---:" * (len(titles) - 1) + "|")


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
