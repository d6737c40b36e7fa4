"""Sets up the peers under target/, and times them beside our solvers. Needs Python 3.11 and cargo.

python3 benches/compare.py --quick
python3 benches/compare.py --help
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", BENCHES.parent / "target")).resolve()
# Our solvers use one thread, and a library's idle threads would be charged to the peer.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "RAYON")}


def run(*command: str | Path) -> None:
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
        raise SystemExit(f"error: this step failed: {' '.join(map(str, command))}")


def install_peers() -> Path:
    python = TARGET / "peers" / "bin" / "python"
    if not python.with_name("pip").exists():
        venv.create(TARGET / "peers", with_pip=True)
    requirements = BENCHES / "peers" / "requirements.txt"
    run(python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", requirements)
    return python


def build_native() -> Path:
    crate = BENCHES / "native"
    # Our solvers are timed with the libraries that the product is built with.
    shutil.copy(BENCHES.parent / "Cargo.lock", crate)
    place = ("--manifest-path", crate / "Cargo.toml", "--target-dir", TARGET / "native")
    run("cargo", "build", "--release", "--examples", *place)
    return TARGET / "native" / "release" / "examples" / "native"


def main() -> None:
    python, native = install_peers(), build_native()
    settings = {"PYTHONPATH": str(BENCHES), "AIRCOMP_NATIVE": str(native)}
    # A forced kernel would slow the peers' linear algebra.
    inherited = {name: it for name, it in os.environ.items() if not name.startswith("OPENBLAS_")}
    command = [str(python), "-m", "peers", *sys.argv[1:]]
    os.execve(python, command, inherited | settings | ONE_THREAD)


if __name__ == "__main__":
    main()
