"""A short case file from the answers to the questions, with each mistake traced back to its question."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import tomlkit

import hrsgkit
from hrsgkit.app.layout import ASSUMED
from hrsgkit.app.questions import PLANTS, SOURCES, Question, questions

_HEAD = 'A figure marked "assumed" was not given. Put your own in its place.'
_TABLES = ("site", "source", "gas", "circuit", "section", "economics", "prices")
_INLINE = ("composition", "exchange")
# The feedwater circuit is the boiler's own, and the source takes from it what it does not state.
_FEEDWATER = {
    "source.steam_flow": ("source.steam_flow", "circuit.feedwater.flow"),
    "source.steam_pressure": ("circuit.feedwater.pressure",),
    "source.feedwater_temperature": ("circuit.feedwater.inlet_temperature",),
}


class NewCase:
    """`answers` are by the questions' names, each with its unit. `system` chooses the assumptions' units."""

    def __init__(self, source: str, answers: Mapping[str, str], system: Any) -> None:
        if source not in SOURCES:
            raise hrsgkit.InputError(hrsgkit.Problem("", f"Begin with one of: {', '.join(SOURCES)}."))
        self._source, self._system = source, system
        asked = questions(source, answers)
        self.answers = {
            each.name: each.chosen(answers) if each.choices else answers.get(each.name, "").strip()
            for each in asked
        }
        self.questions = [replace(each, paths=self._paths(each)) for each in asked]
        self._plant = PLANTS[self.answers["want"]]
        self.usual_title = f"{self.answers.get('model') or SOURCES[source]} {self._plant.title}"
        self.title = answers.get("title", "").strip() or self.usual_title

    def _paths(self, question: Question) -> tuple[str, ...]:
        if question.name == "heat_rate" and self.answers["heat_rate"].endswith("%"):
            return ("source.efficiency",)
        if self.answers["want"] == "feedwater" and question.paths:
            return _FEEDWATER.get(question.paths[0], question.paths)
        return question.paths

    @property
    def file_name(self) -> str:
        words = re.findall(r"[^\W_]+", self.title.lower())
        return f"{'-'.join(words)[:60].rstrip('-') or 'case'}.toml"

    def form(self) -> list[dict[str, Any]]:
        """The questions as the page shows them."""
        return [
            {
                "name": each.name,
                "group": each.group,
                "label": each.label,
                "help": each.help,
                "choices": list(each.choices.items()),
                "chosen": self.answers[each.name],
                "units": list(dict.fromkeys(each.units)),
                "unit": each.units[self._system == "us"] if each.units else "",
                "assumed": each.assumption(self._system),
                "isOptional": each.is_optional,
            }
            for each in self.questions
        ]

    def check(self) -> tuple[str, list["hrsgkit.Problem"]]:
        """The text of a case that has a heat balance, and what in it is still likely to be a slip.

        The path of each of those problems, and of any that is raised, is a question's name.
        """
        if wrong := [*self._unanswered(), *self._in_other_currencies()]:
            raise hrsgkit.InputError(wrong)
        text = self._text()
        try:
            result = hrsgkit.balance(hrsgkit.loads(text))
        except hrsgkit.HrsgkitError as error:
            traced = (self._traced(each.path, each.cause(self._system)) for each in error.problems)
            raise hrsgkit.InputError(dict.fromkeys(traced)) from None
        return text, [
            self._traced(next(iter(check.inputs), ""), message)
            for check, message in zip(result.checks, result.check_messages(self._system), strict=True)
            if check.status == "fail" or check.code == "unusual_input"
        ]

    def _answer(self, question: Question) -> str:
        return self.answers[question.name] or question.assumption(self._system)

    def _unanswered(self) -> Iterator["hrsgkit.Problem"]:
        for each in self.questions:
            if not (each.is_optional or self._answer(each)):
                yield hrsgkit.Problem(each.name, "Choose one." if each.choices else "This figure is needed.")

    def _in_other_currencies(self) -> Iterator["hrsgkit.Problem"]:
        """They would have no rate of exchange, which only the costing would find."""
        currency = self.answers["currency"]
        for name in ("fuel_price", "power_price"):
            price = self.answers[name].replace("€", " EUR ").replace("£", " GBP ")
            if set(re.findall(r"(?<![A-Z])[A-Z]{3}\b", price.partition("/")[0])) - {currency, "USD"}:
                yield hrsgkit.Problem(name, f"Give it in {currency}, or choose its currency above.")

    def _traced(self, path: str, cause: str) -> "hrsgkit.Problem":
        """At the question that set that input, or the last of that table, and with inputs named by label."""
        asked = {own: each for each in self.questions for own in each.paths}
        named = [own for own in asked if own in cause]
        near = [own for own in asked if f"{own}.".startswith(f"{path}.")]
        at_fault = [own for own in near if own in named] or near or named
        for own in sorted(named, key=len, reverse=True):
            cause = cause.replace(own, f"“{asked[own].label}”")
        question = asked[at_fault[-1]] if at_fault else None
        # What is wrong with a whole source lies in no choice of fuel.
        name = question.name if question and (path in question.paths or not question.choices) else ""
        return hrsgkit.Problem(name, cause[:1].upper() + cause[1:])

    def _text(self) -> str:
        plant = self._plant
        tables: dict[str, dict[str, Any]] = {f"circuit.{plant.circuit}": {"name": plant.circuit}}
        for name, kind in plant.sections.items():
            tables[f"section.{name}"] = {"name": name, "kind": kind, "circuit": plant.circuit}
        if self._source != "gas":
            tables["source"] = {"kind": self._source}
        if self.answers.get("meter") in ("hhv", "lhv"):
            tables["source"]["heating_value"] = self.answers["meter"]
        assumed = set()
        for question in filter(self._answer, self.questions):
            answer = self._answer(question)
            for path in question.paths:
                table, _, key = path.rpartition(".")
                value = question.values.get(answer, _plain(answer))
                if table.endswith(_INLINE):
                    path, inner = table, key
                    table, _, key = path.rpartition(".")
                    value = tables.get(table, {}).get(key, {}) | {inner: value}
                tables.setdefault(table, {})[key] = value
                if question.assumed and (question.choices or not self.answers[question.name]):
                    assumed.add(path)
        lines = [f"# {_HEAD}", "format = 1", f"title = {_toml(self.title)}"]
        for table in sorted(tables, key=lambda each: _TABLES.index(each.partition(".")[0])):
            kind, is_entry, _ = table.partition(".")
            lines += ["", f"[[{kind}]]" if is_entry else f"[{kind}]"]
            for key, value in tables[table].items():
                mark = f"  {ASSUMED}" if f"{table}.{key}" in assumed else ""
                lines.append(f"{key} = {_toml(value)}{mark}")
        return "\n".join([*lines, ""])


def _plain(answer: str) -> str | float:
    """A number where it plainly is one. The engine reads, or refuses, any other text."""
    if re.fullmatch(r"[0-9]{1,9}", answer):
        return int(answer)
    return float(answer) if re.fullmatch(r"[0-9]{1,9}\.[0-9]{1,2}", answer) else answer


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items())} }}"
    return str(tomlkit.item(value).as_string())
