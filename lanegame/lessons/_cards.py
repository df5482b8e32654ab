"""Exercises and predictions as widgets. They need no typed code, so they also work on a served page."""

from string import ascii_lowercase
from typing import Any

import traitlets

from lanegame._checks import one_of
from lanegame.widgets.bundle import bundle
from lanegame.widgets.component import Component

from ._exercises import EXERCISES
from ._predictions import PREDICTIONS
from ._questions import Choice, Code, Number, picked


class _Card(Component):
    _esm = bundle(__file__, "card.js")
    card = traitlets.Dict().tag(sync=True)
    reply = traitlets.Dict().tag(sync=True)

    def _in_words(self) -> str:
        """A notebook that has not been run still shows its questions, in full."""
        card = self.card
        lettered = (f"  {k}) {option}" for k, option in zip(ascii_lowercase, card["options"], strict=False))
        lines = [f"{card['title']}. {card['text']}", card.get("picture"), *lettered]
        return "\n".join(filter(None, lines))


class Exercise(_Card):
    """`correct` says how the last answer fared. It is None until there is one."""

    def __init__(self, title: str, question: Number | Choice | Code) -> None:
        self._question = question
        card: dict[str, Any] = {name: getattr(question, name) for name in ("text", "picture", "hint", "why")}
        if isinstance(question, Number):
            card |= {
                "unit": question.unit,
                "options": [],
                "working": f"{question.working}  # {question.result()}",
            }
        elif isinstance(question, Code):
            card |= {"options": list(question.options), "working": question.working}
        else:
            card |= {"options": list(question.options), "why": f"{question.answer}. {question.why}"}
        super().__init__(card=card | {"title": title})

    @property
    def correct(self) -> bool | None:
        return self.reply.get("correct")

    def _on_answer(self, given: object) -> None:
        correct, message = self._question.judge(given)
        self.error = ""
        self.reply = {"correct": correct, "message": message, "option": picked(given, self.card["options"])}


class Guess(_Card):
    """The first choice stands, and the outcome stays folded until the student has tried."""

    def __init__(self, key: str) -> None:
        prediction = self._prediction = PREDICTIONS[key]
        super().__init__(card={"title": "Predict", "text": prediction.text, "options": prediction.options})

    def _on_answer(self, given: str) -> None:
        _, options, answer, outcome = self._prediction
        if self.reply or not (option := picked(given, list(options))):
            return
        verdict = "You called it." if given == answer else f"The answer is ({answer})."
        self.reply = {
            "option": option,
            "message": "Noted. Try it below, then come back and compare.",
            "outcome": f"{verdict} {outcome}",
        }


def exercise(number: str, answer: object = None) -> Exercise:
    """Exercise `number`, such as "2.1". `answer`, to check now, is a number, a letter or a function."""
    number = one_of("number", number, EXERCISES)
    card = Exercise(f"Exercise {number}", EXERCISES[number]())
    if answer is not None:
        card._on_answer(answer)
    return card


def predict(key: str) -> Guess:
    """Prediction `key`, such as "2a"."""
    return Guess(one_of("key", key, PREDICTIONS))
