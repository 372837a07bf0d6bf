"""The roles that a column can have in each kind of table, and the headers that speak for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from operator import attrgetter

from hybridopt.files.matching.phrases import Concepts, Phrase
from hybridopt.files.matching.values import Values

# How strong a column's claim to a role is, from the strongest down.
GIVEN = 101  # The user has named the column.
SURE = 100  # Its values settle it.
PLAIN = 90  # Its header is so clear that it is used whatever it holds.
SUPPORTED = 75  # Its values bear out a header that would not do alone.
LIKELY = 70  # It is used if its values fit.
UNSURE = 65  # Its values put it in doubt.
POSSIBLE = 40  # It is not used, but the user is asked about it.
_PENALTY_FOR_MORE_WORDS, _PENALTY_FOR_UNKNOWN_WORDS = 2, 25


@dataclass(frozen=True)
class Role:
    """What a column can be for, and the signs by which its header is recognised.

    A sign is a list of concepts that a header must all name, with | between alternatives. Commas
    separate the signs. One that begins with = is a whole header instead, such as the symbol p.
    """

    noun: str
    """What messages call the column's contents, such as "the due dates"."""
    signs: Mapping[int, str]
    """The signs, by the score that each gives."""
    beside: str = ""
    """The concepts that a header may also name. Any other rules the role out."""
    fits: Callable[[Values], bool] = lambda _: True
    is_loose: bool = False
    """Whether a header may name anything else beside a sign."""
    holds: str = field(default="", kw_only=True)
    """What `fits` looks for, in words."""

    def score(self, key: str, phrase: Phrase) -> int:
        """Return how strongly a header speaks for this role, from 0 to 100."""
        best = self._symbols.get(key, 0)
        for sign, score in self._signs if phrase.concepts else ():
            if not sign <= phrase.concepts:
                continue
            others = phrase.concepts - sign
            if phrase.has_unit and "time" in self._beside:
                others -= {"time"}
            if self.is_loose:
                has_more = others or phrase.unknown or phrase.has_fillers
                score -= _PENALTY_FOR_MORE_WORDS * bool(has_more)
            elif not others <= self._beside:
                continue
            elif others or phrase.unknown:
                score = min(score, PLAIN) - _PENALTY_FOR_MORE_WORDS * bool(others)
                score -= _PENALTY_FOR_UNKNOWN_WORDS * bool(phrase.unknown)
            best = max(best, score)
        return best

    @cached_property
    def _beside(self) -> Concepts:
        return frozenset(self.beside.split())

    @cached_property
    def _listed(self) -> list[tuple[str, int]]:
        by_score = self.signs.items()
        return [(sign.strip(), score) for score, signs in by_score for sign in signs.split(",")]

    @cached_property
    def _symbols(self) -> dict[str, int]:
        listed = ((sign[1:], score) for sign, score in self._listed if sign.startswith("="))
        return {symbol: score for sign, score in listed for symbol in sign.split("|")}

    @cached_property
    def _signs(self) -> list[tuple[Concepts, int]]:
        return [
            (frozenset(concepts), score)
            for sign, score in self._listed
            if not sign.startswith("=")
            for concepts in product(*(slot.split("|") for slot in sign.split()))
        ]


_labels = partial(Role, fits=attrgetter("are_labels"), holds="names")
_times = partial(Role, fits=attrgetter("are_times"), holds="lengths of time")
_moments = partial(Role, fits=attrgetter("are_moments"), holds="dates")
_numbers = partial(Role, fits=attrgetter("are_numbers"), holds="numbers")

_CODE = "id number name"
_PLANNED = "planned estimated standard required"
_OF_A_JOB = "job order operation production work"
_WHEN = f"date time stamp term {_OF_A_JOB}"

_NAME = _labels(
    "the jobs' names",
    {
        99: "name, job, job name",
        96: "=id|j|编号, job id|number, order, order id, =orderno|ordernumber|订单号, work order",
        93: "=no|nr|number|item|part|product|序号",
        91: "production|work|place order, production|work|place order id|number, order number",
        84: "=of|nof|noof|numof|numeroof|nrof|fa|fanr|banr|zp, case id|number, production number",
        78: "sales order, reference, lot id|number, work number|id",
        74: "lot, case, id, number",
        60: "product, description, production, purchase id|number, =op|nop|numop|os|po",
    },
    f"{_CODE} reference production work planned job",
)
_OPERATION = _labels(
    "the operations",
    {
        99: "operation, operation id|number",
        96: "step, operation sequence",
        80: "process, activity, operation description, process step, routing step|sequence",
        72: "sequence",
        50: "position, order, job, work order, work, description",
    },
    f"{_CODE} sequence description routing work production job activity step order",
)
_MACHINE = _labels(
    "the machines",
    {
        99: "machine, machine id|name|eligible",
        96: "resource, work centre|station, work centre id",
        86: "station, equipment, machine|resource|production|workload centre|station, work place",
        80: "line, cell, capacity id|number",
        62: "centre, place, machine description, work centre description",
    },
    f"{_CODE} group type eligible planned estimated production process operation work resource "
    "machine required order supplier",
)

JOB_ROLES = {
    "name": _NAME,
    "duration": _times(
        "the durations",
        {
            99: "duration, duration time, run|process time, job duration, =p|pj|pi|pt|processing",
            96: "time, =length|runmin",
            93: "estimated|planned time|duration, production|operation time",
            86: "total time|duration, machine|work|load|workload time|duration",
            82: "capacity|remaining time|duration, remaining work, "
            "time per job|order|lot|operation",
            66: "labour time|duration, actual time|duration, capacity required|estimated, "
            "workload, labour remaining time|duration, to done time|duration",
            50: "capacity, work, run, process, standard reading",
        },
        f"{_PLANNED} {_OF_A_JOB} time duration run process machine resource total lot step "
        "activity",
    ),
    "weight": Role(
        "the weights",
        {
            99: "weight, weight job|money|share, =w|wj|wi|ω|ωj",
            96: "priority, priority money|share",
            93: "priority order|job|level",
        },
        f"{_OF_A_JOB} level id",
    ),
    "due": _moments(
        "the due dates",
        {
            99: "due, due date|time, =d|dj|di|dd|liefertermin|交货日期|交货时间",
            96: "deadline, deadline date|time, promised, promised|delivery date, =termin",
            88: "delivery, term, required date, required end|done",
            84: "shipping, basic end, required",
            80: "planned|estimated|latest end|done",
            66: "end, to date",
        },
        f"{_WHEN} {_PLANNED} customer sales confirmed basic latest delivery due end deadline",
    ),
    "release": _moments(
        "the earliest starts",
        {
            99: "release|ready, release|ready date|time, earliest start, =r|rj|ri|到达时间",
            96: "=arrival|arrivaltime|available|availablefrom|released",
            84: "available date|time",
        },
        f"{_WHEN} material earliest planned",
    ),
    "after": Role(
        "the predecessors",
        {99: "predecessor|later, =紧前作业|紧前工序", 66: "previous job|operation|order|step"},
        f"{_CODE} {_OF_A_JOB} step activity",
    ),
    "before": Role(
        "the successors",
        {90: "=successor|successors|nachfolger", 66: "next"},
        f"{_CODE} {_OF_A_JOB} step activity",
    ),
    "load": _numbers("the loads", {99: "load, load factor|share"}),
    "quantity": _numbers(
        "the quantities",
        {
            99: "quantity, quantity order|count|planned|required|total|job|production, "
            "count|piece order|planned|required|total|job|production",
            96: "count, count piece, =pcs|stück",
            80: "planned|estimated output",
        },
        f"{_PLANNED} {_OF_A_JOB} total piece count lot product to",
    ),
    "open_quantity": _numbers(
        "the open quantities",
        {99: "remaining quantity|count|piece", 88: "to done quantity", 80: "remaining"},
        f"{_OF_A_JOB} total to product",
    ),
    "done_quantity": _numbers(
        "the quantities made",
        {99: "done|produced quantity|count|piece", 80: "=produced|made, actual quantity, done"},
        f"{_OF_A_JOB} total confirmed produced product",
    ),
    "cycle_time": _times(
        "the cycle times",
        {
            99: "cycle, cycle time, cycle standard|machine|production, piece time|duration, "
            "cycle standard|machine time, piece process|run time, =idealcycle|idealcycletime",
            88: "time|duration per piece|product",
            96: "=ct|te|tj",
        },
        f"{_PLANNED} time duration run process machine production operation piece per",
    ),
    "rate": _numbers(
        "the rates",
        {
            99: "rate production|run|output, =throughput|ausbringung|durchsatz|产能|产量",
            96: "=rate|speed|output|capacity|leistung|速度",
            66: "rate, output",
            50: "capacity",
        },
        f"{_PLANNED} machine production run total product",
    ),
    "per": _numbers(
        "the pieces per cycle",
        {
            88: "per cycle quantity|output|piece|count",
            99: "cavities, basic quantity, "
            "=per|partspercycle|pcspercycle|piecespercycle|unitspercycle",
        },
        "number output quantity",
    ),
    "setup": _times(
        "the setup times",
        {99: "setup, setup time|duration", 96: "changeover, changeover time", 80: "=tr|tpz|тпз"},
        f"{_PLANNED} {_OF_A_JOB} time duration machine total",
    ),
    "wait": _times(
        "the waits after jobs",
        {
            86: "wait, cooling|supplier time|duration, supplier lead",
            62: "move time|duration, cooling",
            30: "lead",
        },
        f"{_PLANNED} time duration process operation later wait",
    ),
    "second_wait": Role("a second wait", {}),
    "status": Role(
        "the statuses",
        {99: "status, status order|job|operation|system, work order status", 96: "state"},
        f"{_OF_A_JOB} system routing description name id purchase",
        lambda values: values.are_words,
        holds="words",
    ),
    "order_status": Role("a second status", {}),
    "done": Role(
        "the marks of finished jobs",
        {88: "done"},
        _OF_A_JOB,
        lambda values: values.are_answers,
        holds="yes or no",
    ),
    "progress": Role("how much of each job is done", {80: "share done, =progress|进度"}, _OF_A_JOB),
    "family": _labels(
        "the families",
        {
            99: "family, setup|product family, setup group",
            96: "product group, group, =material|werkstoff|材料|colour|color",
            76: "colour, material type|group",
        },
        _CODE,
    ),
    "machines": _MACHINE,
    "pause": Role("whether jobs may pause", {99: "pause, may pause"}),
    "operation": _OPERATION,
    "sequence": Role(
        "the order of the operations",
        {84: "sequence, operation|step number", 76: "step, operation", 50: "position"},
        f"{_OF_A_JOB} number step process routing",
        lambda values: values.are_whole,
        holds="whole numbers",
    ),
    "product": _labels(
        "the products",
        {97: "product|material, product|material id|number|name, =peça|pieza|pièce"},
        _CODE,
    ),
    "routing": _labels(
        "the routings", {86: "routing", 74: "version"}, f"{_CODE} production version"
    ),
    "start": Role(
        "the planned starts", {80: "start, previous date"}, f"{_WHEN} {_PLANNED} basic latest"
    ),
    "end": Role("the planned ends", {80: "end, to date"}, f"{_WHEN} {_PLANNED} basic earliest"),
    "started": _moments(
        "the actual starts", {86: "actual start, started"}, f"{_WHEN} actual confirmed"
    ),
    "finished": _moments(
        "the actual ends",
        {86: "actual end|done", 78: "done", 62: "end, actual delivery|shipping"},
        f"{_WHEN} confirmed",
    ),
    "time_unit": Role("the units of the durations", {}),
}
"""The roles in tables of jobs and of products. Those with no signs are not found by a header."""

PROGRESS_ROLES = {
    "job": replace(_NAME, signs={**_NAME.signs, 100: "job, job name", 93: "", 74: "", 60: ""}),
    "operation": replace(_OPERATION, signs={**_OPERATION.signs, 72: "", 50: ""}),
    "started": Role("the starts", {99: "started, actual start", 96: "start, =begun|began"}, _WHEN),
    "finished": Role(
        "the times of finishing",
        {
            99: "=finished|finishedat",
            98: "=finish|finishtime",
            97: "actual end|done",
            96: "=end|ended|endtime",
            95: "=completed|completedat|completion",
            94: "stamp",
            93: "=fertig|ende|完成时间",
            92: "end, end time, done time|date|stamp, end date",
            91: "=time|zeit|uhrzeit|时间",
        },
        f"{_WHEN} actual",
    ),
    "date": Role("the days", {99: "date", 96: "=day"}),
    "done": Role("the marks of finished jobs", {99: "=done", 96: "status", 93: "=erledigt"}),
    "machine": replace(
        _MACHINE, signs={**_MACHINE.signs, 80: "", 62: ""}, beside=f"{_CODE} actual"
    ),
    "maintained": Role("what was maintained", {99: "=maintained", 96: "maintained"}),
    "replaced": Role("what was replaced", {99: "=replaced", 96: "replaced"}),
    "remaining": Role("the time that is left", {99: "remaining, remaining time|duration"}),
    "down_until": Role("the ends of breakdowns", {99: "down until, =ausfallbis"}, "machine"),
    "wear": Role("the readings", {96: "wear, =reading|measured"}),
}

LOG_ROLES = {
    "time": Role(
        "the times",
        {99: "time, run time, age, =day|week", 95: "=t|h|cut|cuts, cycle", 91: "date|stamp"},
        is_loose=True,
    ),
    "unit": Role(
        "the units",
        {99: "specimen, case, =unit|编号", 95: "id, tool, machine, product, component, equipment"},
        is_loose=True,
    ),
    "wear": Role(
        "the readings",
        {99: "wear", 95: "reading, level, length, growth, =y|z"},
        is_loose=True,
    ),
    "event": Role("the events", {99: "event, activity, work"}, is_loose=True),
    "remark": Role("the remarks", {99: "remark, type, status"}, is_loose=True),
}

SETUP_ROLES = {
    "from": Role("the families before", {99: "previous, predecessor, =de|da|od"}, is_loose=True),
    "to": Role(
        "the families after", {99: "next, to, later, =a|para|do|target|targetfamily"}, is_loose=True
    ),
    "time": Role("the times", {99: "time, duration, setup, changeover"}, is_loose=True),
}

PLAN_ROLES = {
    "job": Role("the jobs", {99: "job", 96: "name"}),
    "machine": Role("the machines", {99: "machine"}),
    "component": Role("the components", {99: "component"}),
}
