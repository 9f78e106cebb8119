"""Building and running programs."""

import contextlib
import json
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class CommandError(Exception):
    """Something that the comparison needs has failed or is missing."""


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    megabytes: float | None
    """The peak resident memory, where the system tells."""


def run(*command: object) -> Finished:
    """Runs a command to its end."""
    words, pipe = [str(word) for word in command], subprocess.PIPE
    started, megabytes = time.monotonic(), None
    with subprocess.Popen(words, stdout=pipe, stderr=pipe, encoding="utf-8") as child:
        while True:
            megabytes = peak_megabytes(child.pid) or megabytes
            with contextlib.suppress(subprocess.TimeoutExpired):
                output, errors = child.communicate(timeout=0.02)
                break
    if child.returncode:
        raise CommandError(f"{' '.join(words)} failed: {errors.strip()}")
    return Finished(output, time.monotonic() - started, megabytes)


def peak_megabytes(process: int) -> float | None:
    # The figure that a wait reports would count this script's memory too.
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text()):
            return int(found[1]) / 1024
    return None


def build(with_relax: bool) -> Path:
    """Builds the release binaries, and returns their folder."""
    packages = ["-p", "kcs-cli", *(["-p", "kcs-benches"] if with_relax else [])]
    if subprocess.run(["cargo", "build", "--release", *packages], cwd=ROOT).returncode:
        raise CommandError("the build failed")
    manifest = ROOT / "Cargo.toml"
    found = run("cargo", "metadata", "--no-deps", "--format-version=1", "--manifest-path", manifest)
    return Path(json.loads(found.output)["target_directory"]) / "release"
