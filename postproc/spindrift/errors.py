"""The two ways in which spindrift fails."""


class InputError(ValueError):
    """A case, a result or an argument cannot be used; the message says why."""


class RunError(RuntimeError):
    """The input was sound but the work failed, or a part of spindrift is missing."""


def raise_for(status: int, message: str) -> None:
    """Raises what a status of the program or of its library stands for; 0 is success."""
    if status != 0:
        raise (InputError if status == 2 else RunError)(message)
