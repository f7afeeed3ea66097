"""Takes a suite's files out of clones of their public repositories.

A file is known by its content. So any clone will do that has it, at the commit or in its work tree.
"""

from __future__ import annotations

import bz2
import gzip
import hashlib
import lzma
import os
import re
import shutil
import subprocess
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from tools.benchmark import BenchmarkError, abc_program

DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.decompress,
    ".xz": lzma.decompress,
    ".bz2": bz2.decompress,
}
DAMAGED = (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error)
COLUMNS = {
    "repository": r"[\w.-]+/[\w.-]+",
    "commit": r"[0-9a-f]{7,40}",
    "path": r"[^/].*",
    "sha256": r"[0-9a-f]{64}",
    "derive": r"|miter",
}
_MITER = "read a.aig; dc2; dc2; write_aiger b.aig; miter -n a.aig b.aig; write_aiger miter.aig"


@dataclass(frozen=True)
class Origin:
    """``sha256`` is of the decompressed file. With ``derive``, the instance is made from it."""

    repository: str
    commit: str
    path: str
    sha256: str
    derive: str

    @classmethod
    def of(cls, row: dict[str, str]) -> Origin:
        fields = {name: row.get(name, "").strip() for name in COLUMNS}
        for name, pattern in COLUMNS.items():
            if not re.fullmatch(pattern, fields[name]):
                raise BenchmarkError(f"'{fields[name]}' is no value for the column {name}")
        return cls(**fields)

    def place(self, name: str) -> Path:
        """Where its copy is kept."""
        caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        folder = self.sha256[:16] + self.derive
        return Path(caches, "circuitsat", "instances", folder, PurePosixPath(name).name)

    def copy_to(self, target: Path, clones: Sequence[Path]) -> bool:
        """Returns whether a clone has it. Raises ``BenchmarkError`` if only with other content."""
        differing = None
        for clone, data in self._candidates(clones):
            if hashlib.sha256(data).hexdigest() == self.sha256:
                target.parent.mkdir(parents=True, exist_ok=True)
                with TemporaryDirectory(dir=target.parent) as folder:
                    self._made(data, Path(folder)).replace(target)
                return True
            differing = clone
        if differing:
            wanted = f"{self.repository} at {self.commit}"
            raise BenchmarkError(f"{differing}: {self.path} has another checksum than in {wanted}")
        return False

    def _candidates(self, clones: Sequence[Path]) -> Iterator[tuple[Path, bytes]]:
        """A clone may also be a folder that holds one under the repository's name."""
        name = self.repository.partition("/")[2]
        for clone in (x for given in clones for x in (given / name, given) if x.is_dir()):
            command = ["git", "-C", str(clone), "cat-file", "blob", f"{self.commit}:{self.path}"]
            if shutil.which("git"):
                stored = subprocess.run(command, capture_output=True, check=False)
                if not stored.returncode:
                    yield clone, self._plain(stored.stdout)
            if (clone / self.path).is_file():
                yield clone, self._plain((clone / self.path).read_bytes())

    def _plain(self, data: bytes) -> bytes:
        try:
            return DECOMPRESSORS.get(PurePosixPath(self.path).suffix, bytes)(data)
        except DAMAGED:
            return data  # Such as a pointer of Git LFS. The checksum refuses it.

    def _made(self, data: bytes, folder: Path) -> Path:
        (folder / "a.aig").write_bytes(data)
        if not self.derive:
            return folder / "a.aig"
        command = [abc_program(), "-s", "-q", _MITER]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        # After a failed command ABC goes on, and writes whatever network it has.
        if b"Error" in done.stdout + done.stderr or not (folder / "miter.aig").exists():
            raise BenchmarkError(f"ABC has made no miter of {self.path}")
        return folder / "miter.aig"
