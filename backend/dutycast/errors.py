"""The errors that reach a user. Anything else is a fault of ours."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy says what to do."""

    def __init__(
        self,
        code: str,
        message: str,
        remedy: str = "",
        *,
        field: str | None = None,
        series: str | None = None,
        period: str | None = None,
    ) -> None:
        super().__init__(f"{message} {remedy}".strip())
        self.code = code
        self.message = message
        self.remedy = remedy
        self.field = field
        self.series = series
        self.period = period


class EstimationError(InputError):
    """The data cannot support the model that was asked for."""


class CancelledError(Exception):
    """Raised from a progress report once the user has cancelled the run."""
