"""Looking jobs up by product. The data is invented."""

import pytest

from hybridopt import InputError
from hybridopt.files.jobs.reading import read_jobs
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.model import read_model

ORDERS = "order,part no,qty\nA,p1,10\nB,P2,5"
PRODUCTS = "part,min/pc\nP1,2\nP2,3\nP3,to be timed"
BY_MACHINE = "part,machine,min/pc,setup (min)\nP1,Lathe,2,20\nP1,Mill,3,10\nP2,Mill,1,"
TWO = 'time_unit = "minutes"\nmachines = [{ name = "Lathe" }, { name = "Mill" }]'


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def durations(problem):
    return {job.name: job.duration for job in problem.jobs}


def test_cycle_times_from_a_second_file(export, tmp_path):
    assert durations(export(ORDERS, products=PRODUCTS)) == {"A": 20, "B": 15}
    model = read_model(tmp_path / "model.toml", {"jobs.products": "products.csv"})
    assert tmp_path / "products.csv" in model.sources


def test_another_sheet_is_found_by_itself(export):
    book = {"Parts": rows(PRODUCTS), "Stock": rows("part,qty\nP1,7"), "Orders": rows(ORDERS)}
    assert durations(export(book)) == {"A": 20, "B": 15}


def test_two_sheets_of_products_need_a_choice(export):
    book = {"Orders": rows(ORDERS), "Old": rows(PRODUCTS), "New": rows("part,min/pc\nP1,1\nP2,1")}
    with pytest.raises(InputError, match=r"jobs\.products\.sheet"):
        export(book)
    assert durations(export(book, products={"sheet": "New"})) == {"A": 10, "B": 5}


def test_jobs_with_durations_do_without_a_sheet_that_lacks_their_products(export, caplog):
    book = {"Jobs": rows("job,part,duration\nA,P9,4"), "Parts": rows("part,setup\nP1,2")}
    assert durations(export(book)) == {"A": 4}
    assert "'Parts' lacks some" in caplog.text


def test_columns_can_be_named_in_both_tables(export, write):
    write("times.csv", "Zeit,Typ\n120,x")
    columns = {"product": "Typ", "cycle_time": "Zeit"}
    products = {"file": "times.csv", "columns": columns, "units": {"cycle_time": "s"}}
    problem = export("order,Was,qty\nA,x,10", products=products, columns={"product": "Was"})
    assert durations(problem) == {"A": 20}


def test_orders_known_only_by_a_repeated_product_are_numbered(export):
    assert durations(export("part,qty\nP1,1\nP1,2", products=PRODUCTS)) == {"1": 2, "2": 4}


def test_the_columns_that_agree_join_the_tables(export):
    orders = "order,item name,item no,qty\nA,Shaft,P1,10"
    assert durations(export(orders, products=PRODUCTS)) == {"A": 20}


def test_a_material_number_is_the_product_and_not_its_family(export):
    products = "material,min/pc,family\n4711,2,steel"
    model = 'time_unit = "minutes"\nsetups = { default = 1 }'
    assert (
        export("order,material,qty\nA,4711,1", model, products=products).jobs[0].family == "steel"
    )


def test_a_jobs_own_cell_wins(export):
    orders = "order,part,qty,pcs/h,load\nA,P1,10,60,3\nB,P1,10,,"
    jobs = export(orders, products="part,min/pc,load\nP1,2,0.5").jobs
    assert [(job.duration, job.load) for job in jobs] == [(10, 3), (20, 0.5)]


def test_a_product_with_a_row_per_machine(export):
    problem = export(ORDERS, TWO, products=BY_MACHINE)
    assert [job.named_durations for job in problem.jobs] == [{"Lathe": 40, "Mill": 40}, {"Mill": 5}]


def test_a_jobs_machine_chooses_among_its_products_rows(export):
    (job,) = export("order,part,qty,machine\nA,P1,20,mill", TWO, products=BY_MACHINE).jobs
    assert job.named_durations == {"Mill": 70}


def test_each_component_wears_for_the_running_time_on_its_own_machine(write):
    write("products.csv", BY_MACHINE)
    path = write("jobs.csv", ORDERS)
    machine_of = {"chuck": "Lathe", "cutter": "Mill"}
    model = ModelOutline(list(machine_of), ["Lathe", "Mill"], machine_of=machine_of)
    source = JobSource(file=path.name, products="products.csv")
    job = read_jobs(path, source, model, "minutes", None, path.with_name).jobs[0]
    assert job.load == {"chuck": 20 / 40, "cutter": 30 / 40}


def test_a_products_operations_become_those_of_its_orders(export):
    routing = "part,op,machine,min/pc\nP1,20,Mill,3\nP1,10,Lathe,2\nP2,10,Mill,1"
    jobs = export(ORDERS, TWO, products=routing).jobs
    assert [(job.name, job.named_durations, job.after) for job in jobs] == [
        ("A/10", {"Lathe": 20}, ()),
        ("A/20", {"Mill": 30}, ("A/10",)),
        ("B", {"Mill": 5}, ()),
    ]


def test_rows_per_operation_are_looked_up_by_operation(export):
    orders = "order,part,op,qty\nA,P1,10,5\nA,P1,20,4"
    problem = export(orders, products="part,op,min/pc\nP1,10,2\nP1,20,3")
    assert durations(problem) == {"A/10": 10, "A/20": 12}


@pytest.mark.parametrize(
    ("products", "message"),
    [
        ("part,min/pc\nP1,2", "row 3, column 'part no': 'P2' is not among the products"),
        ("part,min/pc\nP1,2\nP2,1\np1,3", "products.csv.*row 4.*also in row 2"),
        ("part,min/pc\nP1,2\nP2,slow", "products.csv.*row 3.*not a number"),
        ("part,min/pc\nP1,2\nP2,", "row 3.*'P2' has no cycle time"),
        ("part,cycle time\nP1,2\nP2,1", "jobs.products.units.cycle_time"),
        ("part,run time (min)\nP1,2\nP2,1", "jobs.products.columns.cycle_time"),
        ("part,price\nP1,2", "products.csv: there is nothing to look up"),
        ("part,op,min/pc\nP1,1,2\nP1,,2", "row 3.*needs an operation"),
        (BY_MACHINE, r"row 2.*'Lathe', 'Mill'.*\[\[machines\]\]"),
    ],
)
def test_bad_products_name_the_row_and_the_remedy(export, products, message):
    with pytest.raises(InputError, match=message):
        export(ORDERS, products=products)
