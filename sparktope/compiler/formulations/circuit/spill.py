"""Arrays that are not needed for a while. Large ones wait in a temporary file."""

import pickle
import weakref
from tempfile import SpooledTemporaryFile
from typing import Generic, TypeVar

MOST_BYTES_IN_MEMORY = 2**25

Content = TypeVar("Content")


class Shelved(Generic[Content]):
    def __init__(self, content: Content) -> None:
        self._file = SpooledTemporaryFile(MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        pickle.dump(content, self, pickle.HIGHEST_PROTOCOL)

    def write(self, data: bytes) -> None:
        """The file would take a large array into memory first, and only then move to the disk."""
        if memoryview(data).nbytes > MOST_BYTES_IN_MEMORY:
            self._file.rollover()
        self._file.write(data)

    def get(self) -> Content:
        self._file.seek(0)
        content: Content = pickle.load(self._file)
        return content
