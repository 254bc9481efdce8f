"""Runs clang-tidy on every source file of a finished build.

A pass is remembered under a hash of all that could change it: the file, the headers it
includes, its compiler command, the checks and the version of clang-tidy.
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = "clang-tidy-22"
PASSES = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lucilia" / "lint"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def is_for_gcc(word: str) -> bool:
    """Without the precompiled header, a file is also checked for including what it uses."""
    return word in ("-fcx-fortran-rules", "-Winvalid-pch", "-include") or "cmake_pch" in word


@functools.cache
def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def inputs_by_object(build: Path) -> dict[str, list[Path]]:
    """What the compiler read for each object file, as Ninja recorded it."""
    inputs: dict[str, list[Path]] = {}
    for record in output_of("ninja", "-C", str(build), "-t", "deps").strip().split("\n\n"):
        head, *paths = record.splitlines()
        inputs[head.split(": #deps")[0]] = [
            build / path.strip() for path in paths if "cmake_pch" not in path
        ]
    return inputs


def lint(source: Path, words: list[str], inputs: list[Path], version: str) -> bool:
    flags = [word for word in words[1 : words.index("-o")] if not is_for_gcc(word)]
    key = hashlib.sha256((version + " ".join(flags).replace(str(ROOT), "")).encode())
    settings = [folder / ".clang-tidy" for folder in source.parents]
    for path in inputs + [path for path in settings if path.exists()]:
        key.update(digest(path))
    marker = PASSES / key.hexdigest()
    if marker.exists():
        return True
    result = subprocess.run(
        [TIDY, "--quiet", str(source), "--", *flags], capture_output=True, text=True
    )
    if result.returncode == 0:
        marker.touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(build: Path) -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    version = output_of(TIDY, "--version").split("Host CPU")[0]
    inputs = inputs_by_object(build)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = []
        for entry in json.loads((build / "compile_commands.json").read_text()):
            source = Path(entry["file"])
            words = shlex.split(entry["command"])
            if not source.is_relative_to(build):
                read = inputs[words[words.index("-o") + 1]]
                runs.append(pool.submit(lint, source, words, read, version))
    failures = sum(not run.result() for run in runs)
    print(f"clang-tidy: {len(runs)} files, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
