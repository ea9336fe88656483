"""Lines, joined into blocks."""

from collections.abc import Iterable, Iterator

BLOCK_BYTES = 1 << 19


def in_blocks(lines: Iterable[bytes]) -> Iterator[bytes]:
    held, size = list[bytes](), 0
    for line in lines:
        held.append(line)
        if (size := size + len(line)) >= BLOCK_BYTES:
            yield b"\n".join([*held, b""])
            held, size = [], 0
    if held:
        yield b"\n".join([*held, b""])
