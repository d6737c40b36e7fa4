"""Reads the NPZ and MAT files of `--out` with NumPy and SciPy, and compares them with `--json`.

Usage: python .ci/read_back.py BINARY
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

#: How to find each array's entry in one printed object.
Fields = dict[str, Callable[[Any], Any]]

SOLVED: Fields = {
    "objective": lambda it: it["objective"],
    "status": lambda it: it["status"],
    "b": lambda it: np.array(it["variables"]["b"]).astype(complex),
    "multiplier_power": lambda it: it["multipliers"]["power"],
}
RUNS: list[tuple[str, Fields]] = [
    ("solve sum-power --set h=0.3,0.5,1.2", SOLVED),
    ("solve sum-power --channels gaïns.csv", SOLVED | {"source": lambda it: it["source"]}),
    ("solve beamforming --fading rayleigh --set K=3 --set N=2", SOLVED),
    ("sweep ofdm --channels gaïns.csv --over P=1,2,4,8", SOLVED),
    (
        "check sum-power --channels gaïns.csv",
        {
            "verdict": lambda it: it["verdict"],
            "kkt_b": lambda it: it["results"][1]["variables"]["b"],
        },
    ),
    (
        "simulate sum-power --fading rayleigh --draws 100 --over K=2,3,5",
        {"interval": lambda it: it["interval"], "K": lambda it: it["parameters"]["K"]},
    ),
]


def compare(binary: Path, line: str, fields: Fields, file: Path) -> None:
    command = [str(binary), *line.split(), "--json", "--out", file.name]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=file.parent).stdout
    objects = [json.loads(text) for text in printed.splitlines()]
    arrays = np.load(file) if file.suffix == ".npz" else scipy.io.loadmat(file, squeeze_me=True)
    for name, field in fields.items():
        expected, found = np.squeeze([field(it) for it in objects]), np.array(arrays[name])
        if found.tolist() != expected.tolist():
            sys.exit(f"{line}: `{name}` in {file.name} is {found}, not {expected}")
    print("ok", file.suffix, line)


def main(binary: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "gaïns.csv").write_text("0.3,0.5,1.2\n0.9,0.2,0.4\n")
        for line, fields in RUNS:
            for file in ("results.npz", "results.mat"):
                compare(binary, line, fields, folder / file)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
