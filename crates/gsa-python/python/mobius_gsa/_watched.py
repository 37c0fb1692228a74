"""The files that a function reads, which must stay as they were fingerprinted."""

import hashlib
from collections.abc import Container, Iterable, Iterator
from pathlib import Path

from ._labels import brief
from ._native import InputError
from ._options import StrPath


class Watched:
    """The files and folders of `watch`, but for those of the `store`."""

    def __init__(self, paths: Iterable[StrPath], store: StrPath) -> None:
        self._paths = [Path(path) for path in paths]
        self._home = Path.cwd()
        self._skipped = {Path(f"{store}{end}").resolve() for end in ("", "-journal", "-backlog")}
        # Before the content, so that no change falls between the two.
        self._stamps = {file: _stamp(self._home / file) for file in self._files()}
        self.digests: dict[Path, bytes] = {}
        self.contents = [self._content(path) for path in self._paths]

    def check_untouched(self) -> None:
        """Refuses a file that was written to. Even if it is as before, runs may have seen more."""
        for file, stamp in self._stamps.items():
            if _stamp(self._home / file) != stamp:
                raise InputError(
                    f"`{file}` is watched, and was changed during the study. The runs stored "
                    "before that are kept for its former content. Leave it alone, or if the model "
                    "writes it, watch only what the model reads"
                )

    def warnings(self) -> dict[str, str]:
        """By their codes. A new file is no error, since it is most often the model's own."""
        new = [str(file) for file in self._files() if file not in self._stamps]
        message = (
            f"A watched folder gained {brief(new)} during the study. If the model reads that, "
            "delete the store; if not, take it out of the folder, or the runs will not be found."
        )
        return {"watched-folder": message} if new else {}

    def _files(self) -> Iterator[Path]:
        waiting = list(self._paths)
        while waiting:
            path = waiting.pop()
            if (self._home / path).is_dir():
                waiting += [path / name for name in _names(self._home / path, self._skipped)]
            else:
                yield path

    def _content(self, path: Path) -> object:
        """The digest of a file, or the names and digests of a folder's files."""
        if path.is_dir():
            return tuple((name, self._content(path / name)) for name in _names(path, self._skipped))
        self.digests[path] = digest_of(path)
        return self.digests[path]


def check_same_files(digests: dict[Path, bytes]) -> None:
    """Refuses to work on other files than the driver's. One that is not here cannot be read."""
    for file, digest in digests.items():
        if file.is_file() and digest_of(file) != digest:
            raise InputError(
                f"a worker sees another `{file}` than the driver did; put the watched files on a "
                "shared file system, and leave them alone during the study"
            )


def digest_of(path: Path) -> bytes:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.digest()


def _names(folder: Path, skipped: Container[Path]) -> list[str]:
    return [
        entry.name
        for entry in sorted(folder.iterdir())
        if not (entry.name.startswith((".", "__pycache__")) or ".runs.sqlite" in entry.name)
        and entry.resolve() not in skipped
    ]


def _stamp(file: Path) -> tuple[int, int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
