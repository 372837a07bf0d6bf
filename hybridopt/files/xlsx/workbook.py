"""The parts of an .xlsx file. Those that are not edited are copied byte for byte."""

import posixpath
import re
import zipfile
from copy import deepcopy
from datetime import datetime
from pathlib import Path

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from hybridopt.errors import InputError
from hybridopt.files.xlsx.markup import Element, parse

_MAIN_PART = "xl/workbook.xml"
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class Workbook:
    """A workbook that the table reader has read, so that its parts are known to be sound."""

    def __init__(self, path: Path) -> None:
        try:
            with zipfile.ZipFile(path) as archive:
                self._members = [(each, archive.read(each)) for each in archive.infolist()]
                self._comment = archive.comment
        except zipfile.BadZipFile:  # An old .xls file is no archive.
            self._members = []
        self._data = {member.filename: data for member, data in self._members}
        self._documents: dict[str, Element] = {}
        if _MAIN_PART not in self._data:
            raise InputError("only an .xlsx workbook can be added to, and this is not one.")
        if any(name.startswith("_xmlsignatures/") for name in self._data):
            raise InputError("it is digitally signed, and any change would break the signature.")

    def root(self, part: str) -> Element:
        """Open a part for reading and editing."""
        if part not in self._documents:
            try:
                self._documents[part] = parse(self._data[part].decode())
            except (KeyError, UnicodeError):
                raise InputError(f"its part {part} cannot be read. Save it again.") from None
        return next(self._documents[part].children())

    def linked(self, part: str, kind: str) -> dict[str, str]:
        """Find the parts of one kind, such as "table", that a part links to, by the link's id."""
        folder, name = posixpath.split(part)
        if (links := f"{folder}/_rels/{name}.rels") not in self._data:
            return {}
        return {
            link.get("Id"): posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]
            for link in self.root(links).children()
            if link.get("Type").endswith(f"/{kind}")
        }

    def part_of_sheet(self, name: str) -> str:
        sheets = self.root(_MAIN_PART).under("sheets")
        (sheet,) = (each for each in sheets if each.get("name") == name)
        return self.linked(_MAIN_PART, "worksheet")[sheet.get("id")]

    @property
    def epoch(self) -> datetime:
        """The day from which its dates are counted."""
        settings = self.root(_MAIN_PART).child("workbookPr")
        is_from_1904 = settings and settings.get("date1904") in ("1", "true")
        return MAC_EPOCH if is_from_1904 else WINDOWS_EPOCH

    @property
    def has_styles(self) -> bool:
        return bool(self.linked(_MAIN_PART, "styles")) and bool(self._styles.under("cellXfs"))

    def number_format(self, style: int) -> tuple[int, str]:
        """Look up the id and the code of a style's number format."""
        number = int(self._styles.under("cellXfs")[style].get("numFmtId", "0"))
        formats = self._styles.under("numFmts")
        own = {int(each.get("numFmtId")): each.get("formatCode") for each in formats}
        return number, own.get(number) or BUILTIN_FORMATS.get(number, "")

    def with_number_format(self, style: int, number_format: int) -> int:
        """Find or add the style that differs from this one only in its number format."""
        (holder,) = self._styles.children("cellXfs")
        styles = list(holder.children())
        wanted = deepcopy(styles[style])
        wanted.set("numFmtId", number_format)
        wanted.set("applyNumberFormat", 1)
        looks = [(each.attributes, list(map(str, each.children()))) for each in (*styles, wanted)]
        if (found := looks.index(looks[-1])) < len(styles):
            return found
        holder.content.append(wanted)
        holder.set("count", len(styles) + 1)
        return len(styles)

    def save(self, path: Path) -> None:
        sheets = self.linked(_MAIN_PART, "worksheet").values()
        if any(_FORMULA.search(self._data.get(part, b"")) for part in sheets):
            self._recalculate_when_opened()
        with zipfile.ZipFile(path, "w") as archive:
            archive.comment = self._comment
            for member, data in self._members:
                document = self._documents.get(member.filename)
                archive.writestr(member, data if document is None else str(document).encode())

    @property
    def _styles(self) -> Element:
        return self.root(next(iter(self.linked(_MAIN_PART, "styles").values())))

    def _recalculate_when_opened(self) -> None:
        """Ask Excel to recalculate, since the stored values of formulas leave out the new cells."""
        root = self.root(_MAIN_PART)
        if (settings := root.child("calcPr")) is None:
            children = list(root.children())
            last = children.index(list(root.children(*_BEFORE_CALCULATION))[-1])
            settings = root.add("calcPr", before=next(iter(children[last + 1 :]), None))
        settings.set("fullCalcOnLoad", 1)
