"""Text from a file or a pipe, as it arrives. Knows nothing of grammars."""

from __future__ import annotations

import codecs
import io
from collections import deque
from typing import IO, Any

from trail.support.decoding import can_detect, detect

_CAREFUL = 256  # bytes at a time, in a block that has some which cannot be decoded


class Reader:
    """Bytes that cannot be decoded become U+FFFD, and `faults` has the offset and first of each."""

    def __init__(
        self, file: IO[Any], filename: str, encoding: str | None, cookie: bool, translate: bool
    ) -> None:
        """With `translate`, every line break becomes an LF."""
        self.filename = filename
        self.encoding = encoding
        self.ended = False
        self.faults: deque[tuple[int, int]] = deque()
        self._cookie = cookie
        self._count = 0  # of the characters so far
        self._head = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._newlines = io.IncrementalNewlineDecoder(None, True) if translate else None
        # Of a pipe, only these two give what is there without waiting for more.
        is_text_pipe = isinstance(file, io.TextIOBase) and not file.seekable()
        self._read = file.readline if is_text_pipe else getattr(file, "read1", file.read)

    def read(self, size: int) -> str:
        """Up to about so many characters. There may be none, and yet more to come."""
        data = self._read(size)
        self.ended = not data
        if isinstance(data, str):
            return self._counted(data)
        if self._decoder is None:
            self._head += data
            if not (self.ended or len(self._head) >= size or can_detect(self._head, self._cookie)):
                return ""
            mark, self.encoding = detect(self._head, self.filename, self.encoding, self._cookie)
            self._decoder = codecs.getincrementaldecoder(self.encoding)()
            data = self._head[len(mark) :]
        state = self._decoder.getstate()
        try:
            return self._counted(self._decoder.decode(data, self.ended))
        except UnicodeDecodeError:
            self._decoder.setstate(state)
        starts = range(0, max(len(data), 1), _CAREFUL)
        return "".join(self._mended(self._decoder, data[at : at + _CAREFUL]) for at in starts)

    def _mended(self, decoder: codecs.IncrementalDecoder, data: bytes) -> str:
        text = ""
        while True:
            try:
                return text + self._counted(decoder.decode(data, self.ended))
            except UnicodeDecodeError as error:
                decoder.reset()
                text += self._counted(decoder.decode(error.object[: error.start]) + "\ufffd")
                self.faults.append((self._count - 1, error.object[error.start]))
                data = error.object[error.end :]

    def _counted(self, text: str) -> str:
        if self._newlines is not None:
            text = self._newlines.decode(text, self.ended)
        self._count += len(text)
        return text
