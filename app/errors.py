"""Failures that a caller can understand and act on."""


class FishmortError(Exception):
    """A failure with a stable `code` and a `detail` that says what to change."""

    status = 500

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


class InputError(FishmortError):
    """The request cannot be answered. `pointer` is the JSON pointer of the field at fault."""

    status = 422

    def __init__(self, code: str, detail: str, pointer: str = "") -> None:
        super().__init__(code, detail)
        self.faults = [(pointer, detail)]

    def under(self, parent: str) -> "InputError":
        """The same error, for a part of a request that lies at the pointer `parent`."""
        self.faults = [(parent + pointer, detail) for pointer, detail in self.faults]
        return self


class TooLargeError(FishmortError):
    status = 413
