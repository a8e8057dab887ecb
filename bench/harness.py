"""Running the program from a benchmark."""
import argparse
import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Sequence

import h5py
import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
FLOWS = ROOT / "cases" / "flows"
Case = dict[str, Any]


def parser_for(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "spindrift")
    return parser


def cpu_seconds(command: Sequence[Any], **options: Any) -> float:
    """Of the whole process, user and system."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **options)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_openfoam(folder: Path, tool: str, *arguments: Any) -> float:
    """One of OpenFOAM's programs, by default Debian's, on that case. Returns the CPU seconds."""
    folder = folder.resolve()  # some of them leave files where they run
    return cpu_seconds([tool, *arguments], cwd=folder,
                       env={"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ,
                            "PWD": str(folder)})


def run_case(program: Path, verb: str, case: Case, folder: Path, *options: str) -> float:
    """Writes `folder`/result.h5, and returns the CPU seconds."""
    (folder / "case.yaml").write_text(json.dumps(case))
    (folder / "result.h5").unlink(missing_ok=True)
    return cpu_seconds([program, verb, folder / "case.yaml", "--quiet", "-o", folder / "result.h5",
                        *options])


def tracks(program: Path, case: Case, *columns: str) -> tuple[list[NDArray[Any]], float]:
    """Those datasets of the case's first group, and the run's CPU seconds."""
    with tempfile.TemporaryDirectory() as folder:
        seconds = run_case(program, "run", case, Path(folder))
        with h5py.File(Path(folder) / "result.h5") as file:
            group = file["particles"][case["particles"][0]["name"]]
            return [group[column][()] for column in columns], seconds


def mean_and_error(samples: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Over the last axis, with the standard error."""
    return samples.mean(axis=-1), samples.std(axis=-1, ddof=1) / np.sqrt(samples.shape[-1])
