"""Writes starting inputs for fuzz/case.c: case_seeds.py CORPUS

They are the shipped cases, with formulas in a box standing in for their flow files.
"""
import re
import sys
from pathlib import Path

CASES = Path(__file__).resolve().parents[2] / "cases"
BOX = "domain: {box: {min: [-1, -1, -1], max: [1, 1, 1]}}\n"
ALIASES_AND_OVERRIDES = (
    "flow: {k: 1, omega: x + 1, velocity: [max(x, 0), 0], reynolds_stress: {xx: 1}}\n"
    "particles: [&a {count: 1, diameter: 0, release: {point: [0, 0]}}, {<<: [*a], name: b}]\n"
    "\0particles.b.count=2\0sample[0].points=[[0, 0]]")


def without_files(text):
    text = re.sub(r"\s*#.*", "", text)
    text, files = re.subn(r"file: \S*flows/[\w-]+(\n  time: \w+)?", "k: 1\n  epsilon: 1", text)
    return re.sub(r"\binlet\w*", "xmin", text).replace("walls", "ymin") + (BOX if files else "")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) / "case"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "aliases").write_text(ALIASES_AND_OVERRIDES)
    for path in CASES.rglob("*.yaml"):
        (folder / path.stem).write_text(without_files(path.read_text()))
