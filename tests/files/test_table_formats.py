"""Separators, workbooks, and tables given in place of a model. The data is invented."""

import zipfile

import pytest

from hybridopt import InputError, load

MACHINES = 'machines = [{ name = "L1" }, { name = "L2" }, { name = "L3" }]'
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


@pytest.mark.parametrize("title", ["", "Week 10\n"])
@pytest.mark.parametrize("second", ["L1;L3", "L1;L2;L3"])
def test_semicolons_inside_the_cells_of_a_comma_file(export, title, second):
    rows = "".join(f"{name},{second},2\n" for name in "BCDEF")
    job = export(f"{title}job,machines,duration\nA,L1;L2;L3,4\n{rows}", MACHINES).jobs[0]
    assert (job.machines, job.duration) == (("L1", "L2", "L3"), 4)


def test_commas_on_every_line_of_a_semicolon_file(export):
    assert export("Week 10, line 2\njob;duration, min\nA;1,5\nB;2,5\n").jobs[0].duration == 1.5


def test_the_separator_can_be_set(export):
    assert export("job:duration\nA,B:4\n", separator=":").jobs[0].name == "A,B"


def test_a_separator_is_one_character(export):
    with pytest.raises(InputError, match=r"jobs\.separator: give one character"):
        export("job,duration\nA,4\n", separator="comma")


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.xlsx", {"S": [["p"], [1]]}), ("a.csv", "p\n1\n"), ("a.txt", "job;p\nA;1\n")],
)
def test_a_table_given_as_the_model_points_to_init(write, name, content):
    with pytest.raises(InputError, match=f"a table, not a model.*init .* `jobs = .*{name}"):
        load(write(name, content))


def test_a_formula_whose_result_is_empty_text_is_empty(write, tmp_path):
    unsaved = write("unsaved.xlsx", {"S": [["p", "due"], [1, '=""'], [2, 5]]})
    with zipfile.ZipFile(unsaved) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'<c r="B2"', b'<c r="B2" t="str"'))
    jobs = load(write("model.toml", 'jobs = "saved.xlsx"')).jobs
    assert [job.due for job in jobs] == [None, 5]


def test_a_hidden_sheet_of_an_ods_file_is_skipped(write, tmp_path):
    def sheet(style, *texts):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        rows = "".join(f"<table:table-row>{cell.format(text)}</table:table-row>" for text in texts)
        return f'<table:table table:name="{style}" table:style-name="{style}">{rows}</table:table>'

    spaces = (
        f'xmlns:{each}="{OFFICE}:{each}:1.0"' for each in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(tmp_path / "jobs.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:automatic-styles>"
            '<style:style style:name="old" style:family="table">'
            '<style:table-properties table:display="false"/></style:style>'
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f"{sheet('old', 'p', 1)}{sheet('new', 'p', 2)}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert load(write("model.toml", 'jobs = "jobs.ods"')).jobs[0].duration == 2
