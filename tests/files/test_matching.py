"""What headers and values say about a column, in every kind of table. The data is invented."""

import json

import pytest

from hybridopt import load, load_plan
from hybridopt.files.drafting.draft import draft_model
from hybridopt.files.logs.layout import LogSource
from hybridopt.files.logs.reading import read_log

START = 'time_unit = "hours"\nstart = 2026-05-04T00:00:00\n'
TWO = f'{START}machines = [{{ name = "Lathe" }}, {{ name = "Mill" }}]'


@pytest.fixture
def roles(write):
    def roles(table):
        columns = draft_model(write("jobs.csv", table), None, None, {}).export.jobs.columns
        return {column.header.text: role for role, column in columns.items()}

    return roles


@pytest.mark.parametrize(
    "header",
    [
        "Prod. Order No.,Oper. No.,Work Ctr,Est. run hours,Basic finish date",
        "JobNum,OprSeq,ResourceGrpID,EstProdHours,ReqDueDate",
        "Fertigungsauftrag,Vorgang,Arbeitsplatz,Bearbeitungszeit (Std),Eckendtermin",
        "Orden de fabricación,Fase,Máquina,Duración (horas),Fecha de entrega",
        "N° OF,N° opération,Poste de charge,Temps prévu (h),Date de besoin",
        "Commessa,Fase,Centro di lavoro,Ore previste,Data consegna",
        "Ordem,Operação,Centro trabalho,Tempo total (h),Data-base fim",
        "İş Emri No,Operasyon Sırası,İş Merkezi,İşlem Süresi (saat),Termin Tarihi",
        "Nr zlecenia,Nr operacji,Stanowisko,Czas obróbki [h],Termin dostawy",
        "Номер заказа,Номер операции,Рабочий центр,Длительность (ч),Дата поставки",
        "生产订单号,工序号,工作中心,加工时间(小时),计划完工日期",
        "製造指示番号,工程順,設備名,作業時間(時間),納期",
        "작업지시번호,공정순서,설비코드,작업시간(시간),납기일자",
    ],
)
def test_headers_are_read_by_their_words(roles, header):
    rows = "A,10,Lathe,2,2026-05-20\nA,20,Mill,3,2026-05-20\nB,10,Mill,1,2026-05-22"
    expected = ["name", "operation", "machines", "duration", "due"]
    assert roles(f"{header}\n{rows}") == dict(zip(header.split(","), expected, strict=True))


@pytest.mark.parametrize(
    ("header", "cell", "role"),
    [
        ("Set-up time (min)", 5, "setup"), ("Machine(s)", "Lathe", "machines"),
        ("due date (hours)", 9, "due"), ("Weight ($/h)", 2, "weight"),
        ("Cooling time (h)", 2, "wait"), ("On time", 1, None), ("Week", 20, None),
        ("Order date", "2026-05-01", None), ("Delivery", "by truck", None),
        ("Machine cost", 80, None), ("Customer no", 17, None),
    ],
)  # fmt: skip
def test_what_one_more_column_is_taken_for(write, header, cell, role):
    path = write("jobs.csv", f"job,duration (h),{header}\nA,1,{cell}")
    settings = {"jobs.columns.due": False} if header == "Delivery" else {}
    match = draft_model(path, None, None, settings).export.jobs.match
    assert match.readings()[-1].role == role


def test_numbers_that_count_within_an_order_are_its_operations(roles):
    rows = "A,10,Lathe,2\nA,20,Mill,3\nB,10,Mill,1\nB,20,Lathe,1"
    assert roles(f"Order,Művelet,Machine,Hours\n{rows}")["Művelet"] == "operation"


def test_the_column_that_has_the_operations_names_the_orders(roles):
    rows = "1,5001,10,2\n2,5001,20,3\n3,5002,10,1"
    assert roles(f"ID,Work order no,Step,Hours\n{rows}")["Work order no"] == "name"


def test_an_end_that_follows_a_start_is_due(roles):
    assert roles("Job,Hours,Start,End\nA,2,2026-05-04,2026-05-06")["End"] == "due"


def test_a_time_that_follows_from_the_quantity_is_the_duration(roles):
    rows = "A,100,50,2\nB,30,60,0.5\nC,80,20,4"
    assert roles(f"Job,Qty,Xyz,Booked hours\n{rows}")["Booked hours"] == "duration"


def test_a_time_that_is_the_same_on_all_of_an_orders_rows_is_not_an_operations(export):
    table = "Order,Step,Duration (h),Planned hours\nA,10,5,2\nA,20,5,3\nB,10,1,1"
    assert [job.duration for job in export(table, START).jobs] == [2, 3, 1]


def test_a_column_is_the_machines_if_it_holds_the_models(export):
    jobs = export("Job,Hours,Location,Line\nA,1,Mill,L1\nB,1,Lathe,L2", TWO).jobs
    assert [job.machines for job in jobs] == [("Mill",), ("Lathe",)]


def test_the_result_is_plain_data(write):
    path = write(
        "jobs.csv", "Job,Work Ctr,Run time (min),Basic finish,Clerk\nA,Saw,30,2026-05-20,KM"
    )
    document = json.loads(json.dumps(draft_model(path, None, None, {}).to_dict()))
    _, _, duration, due, clerk = document["tables"][0]["columns"]
    assert (duration["role"], duration["unit"], duration["samples"]) == (
        "duration",
        "minutes",
        ["30"],
    )
    assert (duration["confidence"], due["confidence"], clerk["role"]) == ("sure", "likely", None)
    assert "holds dates" in due["why"][0]
    assert document["figures"]["hours"] == 0.5


@pytest.mark.parametrize(
    ("header", "name", "encoding"),
    [
        ("品名,加工時間", "歯車", "cp932"),
        ("Ürün,İşlem süresi", "Dişli", "cp1254"),
        ("Część,Czas obróbki,Ilość", "Łożysko", "cp1250"),
    ],
)
def test_known_words_tell_the_code_page(export, header, name, encoding):
    table = f"{header}\n{name},4\n".encode(encoding)
    assert export(table, columns={"name": 1}).jobs[0].name == name


@pytest.mark.parametrize("header", ["WO number,Ende,Arbeitsplatz", "Orden,Fin real,Máquina"])
def test_progress_shares_the_vocabulary(write, header):
    write("done.csv", f"{header}\nA,2026-05-04 02:00,Mill")
    jobs = 'jobs = [{ name = "A", duration = 2 }, { name = "B", duration = 1 }]'
    problem = load(write("model.toml", f'progress = "done.csv"\n{jobs}\n{TWO}'))
    assert ([job.name for job in problem.jobs], list(problem.past.last_jobs)) == (["B"], ["Mill"])


def test_setups_share_the_vocabulary(export, write):
    write("setups.csv", "Desde,Hasta,Coste,Tiempo (minutos)\nsteel,brass,9,30")
    problem = export("p,family\n1,steel\n1,brass", 'time_unit = "hours"\nsetups = "setups.csv"')
    assert problem.setups.times == {"steel": {"brass": 0.5}}


def test_logs_share_the_vocabulary(write):
    path = write("log.csv", "Desgaste,Herramienta,Horas\n0.1,a,1\n0.2,a,2\n0.1,b,1\n0.3,b,2")
    log = read_log(path, LogSource(file=path.name), "--", False)
    assert (log.wear.tolist(), log.unit.tolist()) == ([0.1, 0.2, 0.1, 0.3], [0, 0, 1, 1])


def test_plans_share_the_vocabulary(write):
    plan = load_plan(write("plan.csv", "Maschine,Aufgabe\nMill,B\nLathe,A"))
    assert (plan.sequence, plan.machines["B"]) == (("B", "A"), "Mill")


@pytest.mark.parametrize("header", ["wear A,wear B", "A wear,B wear", "wear DE,wear FR"])
def test_a_units_label_is_not_taken_for_a_word(write, header):
    path = write("log.csv", f"hours,{header}\n1,0.1,0.1\n2,0.2,0.3")
    assert set(read_log(path, LogSource(file=path.name), "--", False).unit) == {0, 1}
