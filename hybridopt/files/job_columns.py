"""Which column of a job table means what."""

import logging
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import product
from typing import Any, NamedTuple

from hybridopt.errors import InputError, listed, suggest
from hybridopt.files.tables.headers import Header, parse_header, words_of
from hybridopt.files.tables.table import Column, Table

_log = logging.getLogger(__name__)

# Per field: headers that surely mean it, then those that do only if none of the first is there.
_SYNONYMS = {
    "name": (
        "name jobname job jobs taskname task 名称 作业名称 工件名称 作业 工件 任务",
        "id jobid jobno jobnumber taskid j order orderid orderno ordernumber workorder auftrag "
        "作业编号 工件编号 工件号 编号 订单 订单号",
        "no nr number item part product 序号",
    ),
    "duration": (
        "duration p pj pi pt processingtime processing proctime processtime runtime runningtime "
        "processingtimes jobduration machiningtime dauer bearbeitungszeit 加工时间 加工时长 工时",
        "time hours minutes days length cycletime 时间 时长",
    ),
    "weight": (
        "weight weights w wj wi ω ωj jobweight gewicht 权值 权重",
        "priority prio importance priorität 优先级",
    ),
    "due": (
        "due d dj di dd duedate duedates duetime dueby dueat liefertermin "
        "交货期 交期 交货日期 交货时间",
        "deadline promised promiseddate deliverydate termin 截止时间 截止日期",
    ),
    "release": (
        "release r rj ri releasedate releasedates releasetime ready readytime readydate "
        "earlieststart 释放时间 到达时间",
        "arrival arrivaltime available availablefrom released",
    ),
    "after": (
        "after predecessor predecessors pred precedence dependson dependencies 紧前作业 紧前工序",
    ),
    "load": ("load loadfactor 负载 负荷",),
}
# These count only in a model that has a use for them.
_SHOP_SYNONYMS = {
    "family": (
        "family families setupfamily setupgroup productfamily partfamily familie rüstfamilie "
        "rüstgruppe 产品族",
        "productgroup group material werkstoff colour color 材料",
    ),
    "machines": (
        "machine machines eligiblemachines machineid machinename maschine maschinen 机器 设备 机床",
        "resource resources workcentre workcenter arbeitsplatz",
    ),
    "pause": ("pause maypause canpause pausable interruptible unterbrechbar",),
    "operation": (
        "operation op opno operationno operationnumber operationid opid arbeitsgang vorgang 工序",
        "step stage opseq",
    ),
}
_NAME_ALONE = 1
"""The rank of a header that is only a machine's name."""
_UNITS_OF_MASS_OR_LENGTH = {"kg", "g", "t", "lb", "lbs", "mm", "cm"}


class ModelOutline(NamedTuple):
    """What of a model bears on reading its job table."""

    components: Sequence[str] = ()
    machines: Sequence[str] = ()
    has_setups: bool = False
    has_calendars: bool = False


def is_duration(field: str) -> bool:
    return field.partition(".")[0] == "duration"


def _ranked_keys(synonyms: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, int]]:
    return {
        key: (field, rank)
        for field, ranks in synonyms.items()
        for rank, keys in enumerate(ranks)
        for key in keys.split()
    }


class JobColumns:
    """Fields are those of `Job`, `operation`, `load.COMPONENT` and `duration.MACHINE`."""

    def __init__(self, model: ModelOutline, mapped: Mapping[str, str]) -> None:
        self._mapped = mapped
        unused = {"family": not model.has_setups, "pause": not model.has_calendars}
        of_shop = {field: keys for field, keys in _SHOP_SYNONYMS.items() if not unused.get(field)}
        self._by_key = _ranked_keys(_SYNONYMS | of_shop)
        # Where these are unclear or missing, a table still means what it would without them.
        self._lenient = {"name", "operation"} | ({"machines"} if len(model.machines) < 2 else set())
        by_name = {"load": model.components, "duration": model.machines}
        for field, names in by_name.items():
            for name, word in product(names, " ".join(_SYNONYMS[field]).split()):
                key = "".join(words_of(name))
                self._by_key[word + key] = self._by_key[key + word] = (f"{field}.{name}", 0)
        for name in model.machines:
            self._by_key.setdefault("".join(words_of(name)), (f"duration.{name}", _NAME_ALONE))
        fields = [*_SYNONYMS, *_SHOP_SYNONYMS]
        fields += [f"{field}.{name}" for field, names in by_name.items() for name in names]
        for field in mapped:
            if field not in fields:
                raise InputError(f"jobs.columns.{field}: unknown key. {suggest(field, fields)}")
        self._by_key |= {parse_header(text).key: (field, -1) for field, text in mapped.items()}

    def _meaning(self, header: Header) -> tuple[str, int] | None:
        if header.unit in _UNITS_OF_MASS_OR_LENGTH:
            return None
        with_unit = header.key + "".join(words_of(header.unit))
        return self._by_key.get(with_unit) or self._by_key.get(header.key)

    def score(self, row: Sequence[Any]) -> float:
        """How many fields the row names, if the duration is among them."""
        meanings = (self._meaning(parse_header(cell)) for cell in row[:500] if cell != "")
        # All durations count as one, since a row of figures can pass for numbered machines.
        named = (meaning[0] for meaning in meanings if meaning)
        fields = {"duration" if is_duration(field) else field for field in named}
        return len(fields) if "duration" in fields else len(fields) / 100

    def assign(self, table: Table) -> dict[str, Column]:
        chosen = {field: table.named(header) for field, header in self._mapped.items()}
        claims: dict[str, list[tuple[int, Column]]] = {}
        for column in table.columns:
            meaning = self._meaning(column.header)
            if meaning and meaning[0] not in chosen and column not in chosen.values():
                claims.setdefault(meaning[0], []).append((meaning[1], column))
        for field, ranked in claims.items():
            is_name_alone = "." in field and min(rank for rank, _ in ranked) == _NAME_ALONE
            if is_name_alone and "duration" in {*claims, *self._mapped}:
                raise InputError(
                    f"the column {ranked[0][1].header.text!r} could hold durations, or only marks "
                    f"where a job can run. For durations, call it '{field.replace('.', ' ', 1)}'; "
                    "else list each job's machines in a column 'machines'."
                )
            chosen[field] = _sole_claimant(field, ranked, is_strict=field not in self._lenient)
        first = table.columns[0]
        if "name" not in chosen and first not in chosen.values() and not first.header.key:
            chosen["name"] = first
        if not any(map(is_duration, chosen)):
            raise InputError(
                f"no column holds the durations; the headers are {listed(table.headers())}. "
                'Call one "duration", or set jobs.columns.duration = "its header".'
            )
        self._warn_of_near_misses(table, chosen)
        return chosen

    def _warn_of_near_misses(self, table: Table, chosen: dict[str, Column]) -> None:
        settled = chosen.keys() | (self._lenient - {"name"}) | {"duration"}
        wanted = [key for key, (field, _) in self._by_key.items() if field not in settled]
        for column in table.columns:
            if column in chosen.values() or column.header.unit in _UNITS_OF_MASS_OR_LENGTH:
                continue
            named = [word for word in column.header.words if word in wanted and len(word) > 2]
            if close := named or get_close_matches(column.header.key, wanted, 1, cutoff=0.8):
                field = self._by_key[close[0]][0]
                _log.warning(
                    "The column %r is ignored. If it is the %s, set jobs.columns.%s to it.",
                    *(column.header.text, field, field),
                )


def _sole_claimant(field: str, ranked: list[tuple[int, Column]], is_strict: bool) -> Column:
    ranked = [pair for pair in ranked if not pair[1].is_empty] or ranked[:1]
    best = min(rank for rank, _ in ranked)
    columns = [column for rank, column in ranked if rank == best]
    if len(columns) > 1 and is_strict:
        raise InputError(
            f"the columns {listed(column.header.text for column in columns)} could each be the "
            f'{field}. Choose with jobs.columns.{field} = "its header".'
        )
    return columns[0]
