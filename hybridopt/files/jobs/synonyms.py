"""The headers that people give each field of a job table, without spaces and capitals."""

from itertools import product


def _compounds(firsts: str, seconds: str) -> str:
    """Each first word alone, and before each second one."""
    return " ".join(map("".join, product(firsts.split(), ["", *seconds.split()])))


def _quantities(kinds: str) -> str:
    pairs = product(kinds.split(), ("quantity", "qty", "pcs", "pieces", "units"))
    return " ".join(f"{kind}{noun} {noun}{kind}" for kind, noun in pairs)


_NUMBER = "id no nr num number nummer code"

# Per field: headers that surely mean it, then those that do only if none before is there.
SYNONYMS = {
    "name": (
        "name jobname job jobs taskname task 名称 作业名称 工件名称 作业 工件 任务",
        "id jobid jobno jobnumber taskid j order orderid orderno ordernumber workorder auftrag "
        "作业编号 工件编号 工件号 编号 订单 订单号",
        "no nr number item part product 序号",
        _compounds("workorder wo productionorder prodorder shoporder mo order auftrags", _NUMBER)
        + " manufacturingorder fertigungsauftrag 工单 工单号 工单编号 订单编号 生产订单",
    ),
    "duration": (
        "duration p pj pi pt processingtime processing proctime processtime runtime runningtime "
        "processingtimes jobduration machiningtime dauer bearbeitungszeit 加工时间 加工时长 工时",
        "time hours minutes days length 时间 时长",
        "runhours runhrs runminutes runmin estimatedhours esthours plannedhours estimatedtime "
        "estimatedduration plannedduration productiontime operationtime laufzeit",
    ),
    "weight": (
        "weight weights w wj wi ω ωj jobweight gewicht 权值 权重",
        "priority prio importance priorität 优先级",
        "orderpriority jobpriority prioritylevel prioritaet",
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
    "quantity": (
        f"quantity qty menge stückzahl auftragsmenge sollmenge 数量 订单数量 计划数量 生产数量 "
        f"{_quantities('order ordered planned plan required target total job production')}",
        "ordered pcs pieces units demand lotsize batchsize anzahl stück losgröße 件数 批量",
    ),
    "open_quantity": (
        f"{_quantities('open remaining outstanding balance left pending')} "
        "restmenge offenemenge 剩余数量 未完成数量 未完工数量",
        "open remaining outstanding balance offen rest",
    ),
    "done_quantity": (
        f"{_quantities('done completed complete produced finished made good')} "
        "gutmenge istmenge 完成数量 已完成数量 完工数量",
        "produced made",
    ),
    "cycle_time": (
        _compounds("cycle stdcycle standardcycle idealcycle machinecycle", "time")
        + " unittime piecetime unitprocessingtime unitruntime zykluszeit stückzeit taktzeit "
        "节拍 节拍时间 生产节拍 周期时间 单件工时 单件时间 单件加工时间",
        "ct takt takttime te",
    ),
    "rate": (
        "productionrate runrate outputrate throughput ausbringung durchsatz 产能 生产速率 产量",
        "rate speed output capacity leistung 速度",
    ),
    "per": (
        "per basequantity baseqty basismenge cavities cavity kavitäten partspercycle pcspercycle "
        "piecespercycle unitspercycle 模穴数 穴数",
    ),
    "setup": (
        "setup setuptime setupduration rüstzeit ruestzeit rüsten 准备时间 换模时间 调机时间",
        "changeover changeovertime 换型时间 换线时间",
    ),
    "status": (
        "status orderstatus jobstatus wostatus operationstatus opstatus systemstatus "
        "auftragsstatus 状态 订单状态 工单状态",
        "state zustand",
    ),
    "done": ("done finished completed complete erledigt fertig 完成 已完成 是否完成",),
    "family": (
        "family families setupfamily setupgroup productfamily partfamily familie rüstfamilie "
        "rüstgruppe 产品族",
        "productgroup group material werkstoff colour color 材料",
    ),
    "machines": (
        "machine machines eligiblemachines machineid machinename maschine maschinen 机器 设备 机床",
        "resource resources workcentre workcenter workcentreid workcenterid arbeitsplatz",
    ),
    "pause": ("pause maypause canpause pausable interruptible unterbrechbar",),
    "operation": (
        "operation op opno operationno operationnumber operationid opid arbeitsgang vorgang 工序",
        "step stage opseq operationseq operationsequence",
    ),
}
PRODUCT_HEADERS = frozenset(
    _compounds(
        "product part item article sku material artikel produkt teil", f"{_NUMBER} name"
    ).split()
) | {
    "teilenummer",
    "sachnummer",
    "产品",
    "产品编号",
    "产品名称",
    "物料",
    "物料编码",
    "料号",
    "零件",
    "零件号",
}
"""A column with one of these may also hold the jobs' names, or their families."""
