"""Archives on a server, read file by file so that only what is wanted is downloaded."""

import io
import tarfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from sparktope.benchmarking.archive.contents import INDEX
from sparktope.benchmarking.archive.source import Source
from sparktope.benchmarking.archive.tar.reading import DAMAGE, headers
from sparktope.benchmarking.archive.tar.writing import data_offsets, padded
from sparktope.benchmarking.archive.web.client import Client, shown
from sparktope.benchmarking.archive.web.download import Download
from sparktope.benchmarking.directory.manifest import MANIFEST, File

_NEAR = 2048  # the most that tar puts between two files


class WebSource(Source):
    """A published directory or a Zenodo record. `url_of` gives the address of a name that it stores."""

    def __init__(self, client: Client, origin: str, url_of: Callable[[str], str]) -> None:
        self._client, self.origin, self._url_of = client, shown(origin), url_of
        self._download: Download | None = None
        self._sizes: dict[str, int] = {}
        self._parts: dict[str, tuple[str, int]] = {}  # for a file in a tar: the tar's name, and the offset
        self._names: dict[str, str] = {}  # for any other file that is not stored under its path
        self._ahead: dict[str, int] = {}  # the end of the run of wanted parts that a file is in

    def expect(self, files: Sequence[File]) -> None:
        self._sizes |= {file.path: file.bytes for file in files}
        for path, location in self.contents.locations.items():
            if location.offset is None:
                self._names[path] = location.name
            else:
                self._parts[path] = (location.name, location.offset)
        next_name, next_offset, ahead = None, 0, 0
        for file in reversed([file for file in files if file.path in self._parts]):
            name, offset = self._parts[file.path]
            if name != next_name or not 0 <= next_offset - offset - file.bytes <= _NEAR:
                ahead = offset + file.bytes
            self._ahead[file.path], next_name, next_offset = ahead, name, offset

    def chunks(self, path: str, start: int = 0) -> Iterator[bytes]:
        if path not in self._parts:
            with closing(Download(self._client, self._url_of(self._names.get(path, path)))) as download:
                yield from download.chunks(start, least=self._sizes.get(path, 0))
            return
        name, offset = self._parts[path]
        if self._download is None or self._download.url != self._url_of(name):
            self.close()
            self._download = Download(self._client, self._url_of(name))
        yield from self._download.chunks(
            offset + start, offset + self._sizes[path], ahead=self._ahead.get(path, 0)
        )

    def close(self) -> None:
        if self._download:
            self._download.close()


class WebTarSource(WebSource):
    """A plain tar file as `pack` lays it out, in which the head tells where everything else is."""

    def __init__(self, client: Client, url: str) -> None:
        super().__init__(client, url, lambda _: url)

    def find_files(self) -> bool:
        """False if the file is compressed or laid out otherwise, and so has to be downloaded whole."""
        position, top = 0, ""
        for name in (INDEX, MANIFEST):
            member = self._header_at(position)
            if member is None or not member.isfile() or member.name.rpartition("/")[2] != name:
                return False
            self._parts[name], self._sizes[name] = ("", position + member.offset_data), member.size
            position += member.offset_data + padded(member.size)
            top = member.name.removesuffix(name)
        files = self.contents.files()
        offsets = data_offsets(((top + file.path, file.bytes) for file in files), position)
        self._parts |= {file.path: ("", offset) for file, offset in zip(files, offsets, strict=True)}
        return True

    def _header_at(self, position: int) -> tarfile.TarInfo | None:
        with closing(Download(self._client, self._url_of(""))) as download:
            block = b"".join(download.chunks(position, position + _NEAR))
        try:
            return next(headers(io.BytesIO(block)), None)
        except DAMAGE:
            return None
