"""Runs clang-tidy on every source file of a finished build.

Most of the time for one file would go into Qt's and the standard headers, so files with the same
compiler flags are linted together, in units. A unit that fails is halved until single files decide:
a finding is then reported for its own file, and a name that two files share costs only time.

A pass is remembered under a hash of all that could change it: the file, the headers it
includes, its compiler command, the checks and the version of clang-tidy.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = ROOT / ".clang-tidy"
TIDY = "clang-tidy-22"
PASSES = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lucilia" / "lint"
MOST_IN_UNIT = 32
# What a line that is not indented declares: a type, or else a function or a constant.
DECLARATION = re.compile(
    r"^(?:(?:struct|class|enum class|enum|using) (\w+)[^;\n]*[{=]"
    r"|(?!namespace )[a-zA-Z][^(={\n]*[ >*&](\w+) ?[(={])",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    marker: Path  # exists once the file has passed
    private: frozenset[str]  # the names that only it declares
    public: frozenset[str]  # the names that its headers declare

    def fits(self, other: "Source") -> bool:
        return (
            self.flags == other.flags
            and self.private.isdisjoint(other.private | other.public)
            and other.private.isdisjoint(self.public)
        )


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def is_for_gcc(word: str) -> bool:
    return word in ("-fcx-fortran-rules", "-Winvalid-pch", "-include") or "cmake_pch" in word


@functools.cache
def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@functools.cache
def names_in(path: Path) -> frozenset[str]:
    return frozenset(kind or other for kind, other in DECLARATION.findall(path.read_text()))


def inputs_by_object(build: Path) -> dict[str, list[Path]]:
    """What the compiler read for each object file, as Ninja recorded it."""
    inputs: dict[str, list[Path]] = {}
    for record in output_of("ninja", "-C", str(build), "-t", "deps").strip().split("\n\n"):
        head, *paths = record.splitlines()
        inputs[head.split(": #deps")[0]] = [
            build / path.strip() for path in paths if "cmake_pch" not in path
        ]
    return inputs


def sources_of(build: Path) -> list[Source]:
    version = output_of(TIDY, "--version").split("Host CPU")[0]
    inputs = inputs_by_object(build)
    sources = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"])
        if path.is_relative_to(build):
            continue
        words = shlex.split(entry["command"])
        end = words.index("-o")
        flags = tuple(word for word in words[1:end] if not is_for_gcc(word))
        read = inputs[words[end + 1]]
        key = hashlib.sha256((version + " ".join(flags).replace(str(ROOT), "")).encode())
        for file in [*read, SETTINGS]:
            key.update(digest(file))
        headers = [file for file in read if file.suffix == ".h" and file.is_relative_to(ROOT)]
        public = frozenset().union(*map(names_in, headers))
        sources.append(Source(path, flags, PASSES / key.hexdigest(), names_in(path) - public, public))
    return sources


def units_of(sources: list[Source]) -> list[list[Source]]:
    """The longest come first, so that the cores finish together."""
    units: list[list[Source]] = []
    for source in sources:
        for unit in units:
            if len(unit) < MOST_IN_UNIT and all(map(source.fits, unit)):
                unit.append(source)
                break
        else:
            units.append([source])
    return sorted(units, key=len, reverse=True)


def failures_in(unit: list[Source]) -> int:
    # Clang's analyser looks into included .cpp files only under this name.
    with tempfile.NamedTemporaryFile("w", prefix="UnifiedSource", suffix=".cpp") as joined:
        joined.write("".join(f'#include "{source.path}"\n' for source in unit))
        joined.flush()
        command = [TIDY, "--quiet", f"--config-file={SETTINGS}"]
        if len(unit) == 1:
            command += [str(unit[0].path), "--", *unit[0].flags]
        else:
            # One file's constant may have the name of another's local. GCC checks each alone.
            command += [joined.name, "--", *unit[0].flags, "-Wno-shadow"]
        result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 0:
        for source in unit:
            source.marker.touch()
        return 0
    if len(unit) == 1:
        print(result.stdout or result.stderr, flush=True)
        return 1
    half = len(unit) // 2
    return failures_in(unit[:half]) + failures_in(unit[half:])


def main(build: Path) -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    sources = sources_of(build)
    units = units_of([source for source in sources if not source.marker.exists()])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = sum(pool.map(failures_in, units))
    print(f"clang-tidy: {len(sources)} files, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
