"""Which source files of a compiled program are not the user's."""

import re

from insp.targets.languages.failure import Frame

_FOREIGN = re.compile(
    r"^/usr/(?:include|lib)"
    # The C library names its files from within its own build folder.
    r"|^(?:\.\.?/)*(?:sysdeps|csu|nptl|libio|stdio-common)/|/glibc-[\d.]+/"
    r"|^(?:\.\./)+(?:posix|stdlib|assert|string)/"
    # GCC is built from ../src, as many solvers are, so only its libraries' names tell it apart.
    r"|/libstdc\+\+-v3/|/src/lib(?:gcc|gomp|gfortran|quadmath|atomic)/"
    r"|libsanitizer|compiler-rt|sanitizer_common"
    r"|^/rustc/|^/rust/deps/|/\.cargo/|/\.rustup/|^library/(?:core|std|alloc|panic_\w+)/"
)
# A project may have such folders too, but it leaves names with an underscore to the C library.
_MAYBE_LIBC = re.compile(r"(?:\./)?(?:posix|stdlib|assert|string|malloc|signal|misc|debug)/")


def is_own(frame: Frame) -> bool:
    """Return whether a frame is in the user's code, and not in a runtime or a system library."""
    if frame.function.startswith("_") and _MAYBE_LIBC.match(frame.file):
        return False
    return not _FOREIGN.search(frame.file)
