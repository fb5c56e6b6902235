"""Numbers as files spell them: exact, with a decimal point or a decimal comma."""

import re
import reprlib

from gmpy2 import mpq

from ..algebra.scalars import scalar
from ..errors import ModelError, ScalarError
from ..kernels import Scalar, whole

#: The most characters in a number.
MAX_NUMBER_LENGTH = 100_000

_GROUPED = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_OTHER_MARK = {".": ",", ",": "."}


class Numbers:
    """Reads the numbers of one file. Errors name the line.

    In 1,234 or 1.234, the mark may be a decimal mark or may separate thousands. It is read as a
    decimal mark if the file's other numbers use it as one. If they use neither mark, it must be
    the `usual` mark for such a file. Otherwise `finish` refuses the number.
    """

    def __init__(self, usual: str = ".") -> None:
        self._usual = usual
        self._shown: set[str] = set()
        self._doubtful: dict[str, tuple[str, int]] = {}

    def read(self, text: str, line: int, what: str) -> Scalar:
        if len(text) < 30 and text.isascii():
            if text.isdigit():
                return int(text)
            for mark in ".,":
                units, _, decimals = text.partition(mark)
                if units.isdigit() and decimals.isdigit():
                    self._note(mark, text, line)
                    return whole(mpq(int(units + decimals), 10 ** len(decimals)))
        try:
            require_length(text)
            if text.count(",") + text.count(".") == 1 and len(text) > 1:
                self._note("," if "," in text else ".", text, line)
                return scalar(text.replace(",", "."))
            return scalar(text)
        except ScalarError as error:
            raise ModelError(f"line {line}: {what}: {error}") from None

    def count(self, text: str, line: int, what: str) -> int:
        """Read a whole number, 0 or more."""
        if len(text) < 19 and text.isascii() and text.isdigit():
            return int(text)
        value = self.read(text, line, what)
        if type(value) is not int or not 0 <= value <= 10**18:
            raise ModelError(
                f"line {line}: {what} must be a whole number from 0 to 10^18, but it is "
                f"{reprlib.repr(text)}."
            )
        return value

    def finish(self) -> None:
        """Refuse a doubtful number among those read since the last call."""
        doubtful, self._doubtful = self._doubtful, {}
        for mark, (text, line) in doubtful.items():
            if _OTHER_MARK[mark] in self._shown or mark not in {self._usual, *self._shown}:
                raise ModelError(
                    f"line {line}: {text!r} is ambiguous in this file. Write "
                    f"{text.replace(mark, '')} if that is meant, or {text}0 for the decimal."
                )

    def _note(self, mark: str, text: str, line: int) -> None:
        if len(text) < 9 and _GROUPED.fullmatch(text):
            self._doubtful.setdefault(mark, (text, line))
        else:
            self._shown.add(mark)


def require_length(text: str) -> None:
    if len(text) > MAX_NUMBER_LENGTH:
        raise ScalarError(f"a number has more than {MAX_NUMBER_LENGTH:,} characters.")
