"""Builds shopsim and runs it, for the benchmark scripts."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    results: Any
    seconds: float
    megabytes: float

    def mean(self, metric: str = "makespan", policy: int = 0) -> float:
        """Over all cells."""
        means = [float(cell["policies"][policy]["metrics"][metric]["mean"]) for cell in self.results["cells"]]
        return sum(means) / len(means)


def built(*arguments: str) -> str:
    """The executable that `cargo ARGUMENTS` makes last."""
    command = ["cargo", *arguments, "--message-format=json-render-diagnostics"]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    wanted = arguments[-1]
    made = [json.loads(line) for line in lines]
    return str(next(item["executable"] for item in made if item.get("executable") and item["target"]["name"] == wanted))


def shopsim() -> str:
    """The release build, unless SHOPSIM names another."""
    return os.environ.get("SHOPSIM") or built("build", "--release", "--bin", "shopsim")


def run(binary: str, scenario: dict[str, Any] | Path, *flags: str, threads: int = 1) -> Run:
    """Times the whole process, with its files written but no charts."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        file = scenario if isinstance(scenario, Path) else folder / "scenario.yaml"
        if not isinstance(scenario, Path):
            file.write_text(json.dumps(scenario))
        command = [binary, "run", str(file), "--no-charts", "--out", str(folder / "out"), "--threads", str(threads)]
        with open(folder / "log", "w") as log:
            began = time.perf_counter()
            process = subprocess.Popen([*command, *flags], stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
        if status:
            raise SystemExit((folder / "log").read_text())
        return Run(json.loads((folder / "out/results.json").read_text()), seconds, usage.ru_maxrss / 1024)
