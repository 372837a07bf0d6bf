"""Giving the columns of a table their roles, by their headers and their values."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hybridopt.errors import listed
from hybridopt.files.matching.phrases import folded, phrase_of, phrase_of_word
from hybridopt.files.matching.roles import GIVEN, LIKELY, PLAIN, POSSIBLE, Role
from hybridopt.files.matching.values import Values
from hybridopt.files.tables.headers import Header, parse_header, words_of
from hybridopt.files.tables.questions import MOST_CHOICES, Choice, Question, Urgency
from hybridopt.files.tables.table import Column

_CLOSE = 5
"""Scores that differ by less do not settle which of two likely columns is meant."""
_MOST_HEADERS = 500


def kind_of(role: str) -> str:
    """Return a role without its machine or component: "duration" for "duration.Lathe"."""
    return role.partition(".")[0]


@dataclass(eq=False)
class Claim:
    """The evidence that a column has a role, scored on the scale in `roles`."""

    column: Column
    role: str
    score: int
    reasons: list[str]

    def revise(self, score: int, reason: str) -> None:
        self.score = score
        self.reasons.append(reason)


class ColumnReading(NamedTuple):
    """How one column is read, as the user is shown it."""

    number: int
    header: str
    role: str | None
    unit: str | None
    samples: list[str]
    confidence: str | None
    """One of "given", "sure", "likely" and "unsure"; None if nothing speaks for any role."""
    why: list[str]


@dataclass
class Match:
    """The roles of a table's columns, and the questions that are left."""

    all_columns: Sequence[Column]
    roles: Mapping[str, Role]
    prefix: str
    """How the model's keys that name these columns begin, such as "jobs.columns."."""
    claims: list[Claim] = field(default_factory=list)
    columns: dict[str, Column] = field(default_factory=dict)
    """The column that each role has been given."""
    settled: set[str] = field(default_factory=set)
    """The roles for which the user has named a column, or said that there is none."""
    sharing: Collection[str] = ()
    """The roles whose column may have another role too."""
    ignored: list[Column] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    _values: dict[Column, Values] = field(default_factory=dict)

    def values(self, column: Column) -> Values:
        if column not in self._values:
            self._values[column] = Values(column)
        return self._values[column]

    def replace_cells(self, column: Column, cells: Sequence[Any]) -> None:
        column.cells = cells
        self._values.pop(column, None)

    def claims_to(self, *kinds: str, least: int = POSSIBLE) -> list[Claim]:
        """Return the claims to some roles that score at least `least`, the strongest first."""
        claims = (each for each in self.claims if kind_of(each.role) in kinds)
        return sorted((each for each in claims if each.score >= least), key=lambda c: -c.score)

    def candidates(self, *kinds: str, least: int = POSSIBLE) -> list[Column]:
        """Return the columns of those claims, in the same order."""
        return [claim.column for claim in self.claims_to(*kinds, least=least)]

    def best(self, *kinds: str) -> Claim | None:
        """Return the strongest claim to some roles, if it is strong enough to be used."""
        return next(iter(self.claims_to(*kinds, least=LIKELY)), None)

    def claim_of(self, column: Column, role: str) -> Claim:
        """Return a column's claim to a role, adding one with a score of 0 if it has none."""
        for claim in self.claims:
            if claim.column is column and claim.role == role:
                return claim
        claim = Claim(column, role, 0, [])
        if role not in self.settled and role in self.roles and column not in self.ignored:
            self.claims.append(claim)
        return claim

    def free_columns(self) -> list[Column]:
        """Return the columns that hold something and have no role."""
        taken = {*self.columns.values(), *self.ignored}
        return [each for each in self.all_columns if each not in taken and self.values(each).counts]

    def assign(self, strict: Collection[str] = ()) -> None:
        """Give each role its strongest column, and ask where a `strict` role has close rivals."""
        sharing = self.sharing
        taken = {column for role, column in self.columns.items() if role not in sharing}
        claims = sorted(self.claims, key=lambda claim: -claim.score)
        for claim in claims:
            is_free = claim.role in sharing or claim.column not in taken
            if claim.score >= LIKELY and claim.role not in self.columns and is_free:
                self.columns[claim.role] = claim.column
                if claim.role not in sharing:
                    taken.add(claim.column)
        for role, column in list(self.columns.items()):
            if kind_of(role) in strict and role not in self.settled:
                others = (each for each in claims if each.role == role and each.column not in taken)
                self._ask_between(self.claim_of(column, role), others)

    def _ask_between(self, best: Claim, others: Iterable[Claim]) -> None:
        least = best.score if best.score >= PLAIN else max(best.score - _CLOSE + 1, LIKELY)
        rivals = [each.column for each in others if each.score >= least]
        rivals = [each for each in rivals if not self._say_the_same(best.column, each)]
        if not rivals:
            return
        columns = [best.column, *rivals]
        noun = self.roles[kind_of(best.role)].noun
        text = f"The columns {listed(map(self.label, columns))} could each hold {noun}."
        if best.score >= PLAIN:
            self.ask(best.role, text, columns, Urgency.NEEDED)
        else:
            self.ask(best.role, text, columns, Urgency.DOUBT)
            best.revise(LIKELY - 1, "another column could be meant as well")
            del self.columns[best.role]

    def _say_the_same(self, first: Column, second: Column) -> bool:
        """Tell whether two columns are equal, or are the codes and the names of the same things."""
        if first.cells == second.cells or not self.values(second).counts:
            return True
        are_names = self.values(first).are_words or self.values(second).are_words
        pairs = set(zip(first.cells, second.cells, strict=True))
        return are_names and len(pairs) == len(set(first.cells)) == len(set(second.cells))

    def ask(self, role: str, text: str, columns: Iterable[Column], urgency: Urgency) -> None:
        """Ask which of some columns has a role, if any does."""
        choices = [self.choice(role, column) for column in [*columns][:MOST_CHOICES]]
        is_usual = urgency is Urgency.CHECK and role not in self.columns
        choices.insert(0 if is_usual else len(choices), self.no_column(role))
        self.questions.append(Question(self.prefix + role, text, choices, urgency))

    def no_column(self, role: str) -> Choice:
        """Return the answer that no column has a role."""
        return Choice("no such column", {self.prefix + role: False})

    def choice(self, role: str, column: Column, remark: str = "") -> Choice:
        """Return the answer that gives a column a role."""
        settings = {self.prefix + role: self.key_of(column)}
        return Choice(self.label(column) + remark, settings, self.values(column).samples)

    def key_of(self, column: Column) -> str | int:
        """Return what names a column in a model: its header, or else its number."""
        text = column.header.text
        if text and text.isprintable() and not self._shares_header(column):
            return text
        return self.all_columns.index(column) + 1

    def label(self, column: Column) -> str:
        """Return what tells a reader which column is meant."""
        text = " ".join(column.header.text.split())
        number = f"column {self.all_columns.index(column) + 1}"
        return f"{text} ({number})" if text and self._shares_header(column) else text or number

    def _shares_header(self, column: Column) -> bool:
        return sum(each.header.text == column.header.text for each in self.all_columns) > 1

    def readings(self) -> list[ColumnReading]:
        """Return how each column is read, in the table's order."""
        return [self._reading(*numbered) for numbered in enumerate(self.all_columns, 1)]

    def _reading(self, number: int, column: Column) -> ColumnReading:
        role = next((role for role, each in self.columns.items() if each is column), None)
        claims = [each for each in self.claims if each.column is column and each.score >= POSSIBLE]
        claims = [each for each in claims if role in (None, each.role)]
        confidence = None
        why = ["you said to ignore it"] if column in self.ignored else []
        if claim := max(claims, key=lambda each: each.score, default=None):
            grades = {"given": GIVEN, "sure": PLAIN, "likely": LIKELY}
            reached = (name for name, least in grades.items() if role and claim.score >= least)
            confidence, why = next(reached, "unsure"), [*claim.reasons]
        elif role:
            confidence, why = "likely", ["it stands first, under no header"]
        header = column.header
        samples = self.values(column).samples
        unit = header.time_unit or header.unit or None
        unit = unit if header.multiple == 1 else f"{header.multiple:g} {unit}"
        return ColumnReading(number, header.text, role, unit, samples, confidence, why)

    def to_dict(self) -> dict[str, Any]:
        return {
            "columns": [reading._asdict() for reading in self.readings()],
            "questions": [question.to_dict() for question in self.questions],
        }


class Matcher:
    """A scorer of headers for one kind of table, which makes a `Match` for each such table.

    `owners` gives the machines or components for which a role can have a column each, as in
    "duration Lathe". Such a column's role is "duration.Lathe".
    """

    def __init__(
        self, roles: Mapping[str, Role], owners: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        self.roles = roles
        self._owners = {
            kind: {key_of_name(name): name for name in names}
            for kind, names in (owners or {}).items()
        }
        self._scores: dict[Header, dict[str, int]] = {}

    def all_roles(self) -> list[str]:
        owners = self._owners.items()
        owned = (f"{kind}.{name}" for kind, names in owners for name in names.values())
        return [*self.roles, *owned]

    def scores(self, header: Header) -> dict[str, int]:
        """Return how strongly a header alone speaks for each role."""
        if header not in self._scores:
            scores = self._score(header)
            self._scores[header] = {role: score for role, score in scores.items() if score > 0}
        return self._scores[header]

    def _score(self, header: Header) -> dict[str, int]:
        # What stands in brackets may be no unit, as in "quantity (open)" or "machine(s)".
        if header.unit and (not header.time_unit or header.text.endswith("(s)")):
            added = () if header.time_unit or "unit" in header.unit else words_of(header.unit)
            scores = self._score_words(header._replace(words=(*header.words, *added), unit=""))
            if max(scores.values()) >= PLAIN:
                return scores
        return self._score_words(header)

    def _score_words(self, header: Header) -> dict[str, int]:
        phrase = phrase_of(header)
        scores = {name: role.score(header.key, phrase) for name, role in self.roles.items()}
        is_plain = max(scores.values()) >= PLAIN
        return scores if is_plain else self.owned_scores(header.key) or scores

    def owned_scores(self, key: str) -> dict[str, int]:
        """Score a header that begins or ends with the name of a machine or component."""
        scores = {}
        splits = [(key[:at], key[at:]) for at in range(1, len(key))] if self._owners else []
        for kind, names in self._owners.items():
            for name, rest in (*splits, *((tail, head) for head, tail in splits)):
                if folded(name) in names:
                    score = self.roles[kind].score(rest, phrase_of_word(rest))
                    if score >= LIKELY:
                        scores[f"{kind}.{names[folded(name)]}"] = 100
        return scores

    def kinds_in(self, row: Sequence[Any], least: int = LIKELY) -> set[str]:
        """Return the roles that a row would name if it were the header."""
        kinds = set()
        for cell in row[:_MOST_HEADERS]:
            scores = self.scores(parse_header(cell)) if cell != "" else {}
            if scores and max(scores.values()) >= least:
                kinds.add(kind_of(max(scores, key=scores.__getitem__)))
        return kinds

    def match(
        self,
        columns: Sequence[Column],
        prefix: str = "",
        given: Mapping[str, Column | None] | None = None,
        ignored: Sequence[Column] = (),
        sharing: Collection[str] = (),
    ) -> Match:
        """Score each column's claim to each role. `Match.assign` then decides between them.

        `given` has the columns that the user has named, with None for "no such column".
        """
        match = Match(columns, self.roles, prefix, settled=set(given or ()), ignored=[*ignored])
        match.sharing = sharing
        match.columns = {role: each for role, each in (given or {}).items() if each is not None}
        for role, column in match.columns.items():
            match.claims.append(Claim(column, role, GIVEN, ["you named it"]))
        taken = {column for role, column in match.columns.items() if role not in sharing}
        for column in columns:
            for role, score in self.scores(column.header).items():
                if role not in match.settled and column not in taken and column not in ignored:
                    match.claims.append(self._claim(column, role, score, match.values(column)))
        return match

    def _claim(self, column: Column, name: str, score: int, values: Values) -> Claim:
        role = self.roles[kind_of(name)]
        verb = "speaks of" if score >= LIKELY else "hints at"
        claim = Claim(column, name, score, [f"its header {verb} {role.noun}"])
        if not role.holds or not column.cells:
            return claim
        if not values.counts:
            claim.revise(LIKELY if score >= PLAIN else 0, "it is empty")
        elif role.fits(values):
            claim.reasons[0] += f", and it holds {role.holds}"
        elif score < PLAIN:
            claim.revise(0, f"it does not hold {role.holds}")
        return claim


def key_of_name(name: str) -> str:
    """Return a name as it would stand in the key of a header."""
    return folded("".join(words_of(name)))
