#!/usr/bin/env python3
"""Time and memory of export and report on a million particles, beside a tenth of that.

The droplets fall through a laminar channel, which is quick to run and as large to store as any.
The exit status is 1 if an export takes 200 MB, or the report a minute or 10 MB.
"""
import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
ENDINGS = [".csv", ".vtp", ".hdf", ".pvd", ".hdf.series", ".h5part", ".html"]
CASE = """
flow: {{velocity: [400*y*(0.1 - y), 0, 0], nu: 1.5e-5}}
turbulence: {{scheme: none}}
domain: {{box: {{min: [0, 0, 0], max: [0.5, 0.1, 0.1]}}}}
boundaries: {{ymin: stick}}
gravity: [0, -9.81, 0]
particles:
  - name: droplets
    count: {count}
    diameter: 40e-6
    density: 1000
    release: {{box: {{min: [0, 0, 0], max: [0.2, 0.1, 0.1]}}}}
time: {{end: 0.4, output_every: {interval}}}
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    memory: float  # [MB] peak, of the largest process
    size: float  # [MB] of the output


def write_out(program: str, result: Path, ending: str) -> Cost:
    folder = result.parent / "output"
    folder.mkdir()
    command = [program, "report" if ending == ".html" else "export", str(result), "--quiet",
               f"--output={folder}/out{ending}"]
    start = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    shutil.rmtree(folder)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, size / 1e6)


def run(options: argparse.Namespace, folder: Path, count: int) -> Path:
    case = folder / f"{count}.yaml"
    case.write_text(CASE.format(count=count, interval=0.4 / (options.outputs - 1)))
    subprocess.run([options.program, "run", case, "--quiet"], check=True)
    result = case.with_suffix(".h5")
    print(f"{count:,} particles at {options.outputs} outputs: {result.stat().st_size / 1e6:.0f} MB")
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1_000_000)
    parser.add_argument("--outputs", type=int, default=21)
    parser.add_argument("--formats", nargs="+", choices=ENDINGS, default=ENDINGS)
    parser.add_argument("--program", default=str(ROOT / "build" / "spindrift"))
    parser.add_argument("--scratch", help="a folder for the files, which need 5 GB")
    options = parser.parse_args()
    within_limits = True
    with tempfile.TemporaryDirectory(dir=options.scratch) as scratch:
        results = [run(options, Path(scratch), n) for n in (options.count // 10, options.count)]
        print(f"{'':<12}{'wall s':>8}{'CPU s':>8}{'memory MB':>11}{'output MB':>11}"
              "   against a tenth: CPU, memory")
        for ending in options.formats:
            few, many = (write_out(options.program, result, ending) for result in results)
            print(f"{ending:<12}{many.seconds:8.1f}{many.cpu_seconds:8.1f}{many.memory:11.0f}"
                  f"{many.size:11.1f}{many.cpu_seconds / few.cpu_seconds:23.1f}x"
                  f"{many.memory / few.memory:7.2f}x", flush=True)
            within_limits &= (many.seconds < 60 and many.size < 10 if ending == ".html" else
                              many.memory < 200)
    return 0 if within_limits else 1


if __name__ == "__main__":
    sys.exit(main())
