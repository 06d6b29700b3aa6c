"""The options that settle what a file leaves ambiguous."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a question to the file itself."""

    encoding: str | None = None  # the code page of a file that is not Unicode
    decimal: str | None = None  # "point" or "comma"
    sheet: str | None = None
    depots_in: str | None = None  # "rows" or "columns" of a demand matrix
    advice: str = "pass --{name} {value}"  # how this user gives an option

    def how(self, name: str, value: str) -> str:
        """The words that tell the user to set an option."""
        return self.advice.format(name=name, value=value)
