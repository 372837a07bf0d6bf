import openpyxl
import pytest

from hybridopt import load


@pytest.fixture
def write(tmp_path):
    """Saves text, bytes, or a workbook given as rows by sheet."""

    def write(name, content):
        path = tmp_path / name
        if not isinstance(content, dict):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return path

    return write


@pytest.fixture
def export(write):
    """Loads a job table. Further keywords are keys of `[jobs]`; `products` may be a table."""

    def export(jobs, model='time_unit = "minutes"', **keys):
        write("jobs.dat", jobs)
        if "\n" in str(keys.get("products")):
            keys["products"] = write("products.csv", keys["products"]).name
        path = write("model.toml", f'jobs = "jobs.dat"\n{model}')
        return load(path, {f"jobs.{key}": value for key, value in keys.items()})

    return export
