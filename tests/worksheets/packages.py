"""Writes the workbooks that no library here writes: binary ones, and ones with irregular parts."""

import io
import struct
import zipfile

from tests.worksheets.studies import Styled

_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def parts_of(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def replaced(workbook, old, new):
    """In the name and the content of every part."""
    parts = parts_of(workbook)
    changed = {name.replace(old, new): part.replace(old.encode(), new.encode()) for name, part in parts.items()}
    assert changed != parts
    return zipped(changed)


def _record(kind, body=b""):
    def seven_bits_a_byte(number):
        return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + seven_bits_a_byte(number >> 7)

    return seven_bits_a_byte(kind) + seven_bits_a_byte(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _links(**targets):
    links = "".join(f'<Relationship Id="{kind}" Type="{_LINK}/{kind}" Target="{to}"/>' for kind, to in targets.items())
    return f"<Relationships>{links}</Relationships>"


def xlsb(rows, hidden=(), struck=()):
    """One sheet, after [MS-XLSB]. A format is a code or the number of a built-in one."""
    strings, formats, styles, cells = [], [], [(0, 0)], []
    for row, values in enumerate(rows):
        cells.append(_record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0)))
        for column, cell in enumerate(values):
            value, number = cell if isinstance(cell, Styled) else (cell, 0)
            if isinstance(number, str):
                formats.append(_record(44, struct.pack("<H", 164 + len(formats)) + _wide(number)))
                number = 163 + len(formats)
            start = struct.pack("<II", column, len(styles))
            styles.append((number, row in struck))
            if value == "#DIV/0!":
                cells.append(_record(3, start + b"\x07"))
            elif isinstance(value, str):
                cells.append(_record(7, start + struct.pack("<I", len(strings))))
                strings.append(_record(19, b"\0" + _wide(value)))
            elif isinstance(value, bool):
                cells.append(_record(4, start + bytes([value])))
            elif isinstance(value, int):
                cells.append(_record(2, start + struct.pack("<i", value << 2 | 2)))
            else:
                cells.append(_record(5, start + struct.pack("<d", value)))
    style_part = [
        *(_record(615, struct.pack("<I", len(formats))), *formats),
        *(_record(43, struct.pack("<HH", 220, flags) + bytes(17) + _wide("Arial")) for flags in (0, 8)),
        _record(617, struct.pack("<I", len(styles))),
        *(_record(47, struct.pack("<HHH", 0, number, font) + bytes(10)) for number, font in styles),
    ]
    extent = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet = _record(156, struct.pack("<II", 0, 1) + _wide("worksheet") + _wide("Trials"))
    return zipped(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(worksheet="worksheets/sheet1.bin"),
            "xl/workbook.bin": b"".join([_record(131), _record(143), sheet, _record(144), _record(132)]),
            "xl/styles.bin": b"".join(style_part),
            "xl/sharedStrings.bin": b"".join([_record(159, struct.pack("<II", *[len(strings)] * 2)), *strings]),
            "xl/worksheets/sheet1.bin": b"".join([_record(129), extent, _record(145), *cells, _record(146)]),
        }
    )
