"""What a pickle keeps of a native result."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from ._kinds import Question, Source

# The name of a method, and its arguments.
Call = tuple[Any, ...]


class Replica:
    """It has the answers to some calls. For any other call, it computes the result again from its question."""

    def __init__(
        self, native: Any, calls: Iterable[Call], compute: Callable[[Source, dict[str, str]], Any], question: Question
    ) -> None:
        self._answers = {call: getattr(native, call[0])(*call[1:]) for call in calls}
        self._compute = compute
        self._question = question

    @cached_property
    def original(self) -> Any:
        """The native result."""
        return self._compute(self._question.source, self._question.flags)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)

        def method(*arguments: Any) -> Any:
            for call, answer in self._answers.items():
                if call == (name, *arguments):
                    return answer
            return getattr(self.original, name)(*arguments)

        return method


def original(native: Any) -> Any:
    """Give a result as the native module takes it."""
    return native.original if isinstance(native, Replica) else native
