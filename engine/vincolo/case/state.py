"""The two states of a building. The names of the values after the interventions start with `after.`."""

from enum import StrEnum


class State(StrEnum):
    """Its value is the name of the state's root row."""

    AS_FOUND = ""
    AFTER = "after"

    @classmethod
    def of(cls, name: str) -> "State":
        return cls.AFTER if name.startswith(f"{cls.AFTER}.") else cls.AS_FOUND

    def name_of(self, name: str) -> str:
        """Gives the name that a value of either state has in this one."""
        plain = name.removeprefix(f"{State.AFTER}.")
        return f"{self}.{plain}" if self is State.AFTER else plain
