"""One small shop as tables, and ways to save them."""

import argparse
import csv
import io
import re
import shlex
import zipfile
from collections import Counter

import openpyxl

import gpu_aco
from gpu_aco._cli.tables import add_table_flags, table_keywords

FLOOR = [["Length (m)", 12], ["Width (m)", 9]]
MACHINES = [
    ["Name", "Width", "Height", "X", "Y", "Move cost"],
    ["Shear", 3, 1.5, 0, 0, 250],
    ["Press 2", 2, 2, 8, 0, 1500],
    ["Öl-Bad", 1, 2.5, 0, 5, 80.5],
    ["Crating", 2, 2, 9, 6, 0],
]
FLOWS = {
    ("Shear", "Press 2"): 1200,
    ("Shear", "Öl-Bad"): 7.5,
    ("Press 2", "Öl-Bad"): 1200,
    ("Öl-Bad", "Crating"): 1207.5,
}
LIST = [["From", "To", "Amount"], *([*pair, amount] for pair, amount in FLOWS.items())]


def delimited(rows, separator=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **options).writerows(rows)
    return stream.getvalue()


def save(path, content):
    """Bytes, text, rows for a CSV file, or rows by sheet name for a workbook."""
    if isinstance(content, dict):
        path, book = path.with_suffix(".xlsx"), openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return path
    text = delimited(content) if isinstance(content, list) else content
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def load(folder, machines=MACHINES, flows=LIST, floor="12x9", **options):
    files = save(folder / "machines.csv", machines), save(folder / "flows.csv", flows)
    return gpu_aco.load(machines=files[0], flows=files[1], floor=floor, **options)


def volumes(problem):
    """Amount × weight, by the names of sender and receiver."""
    totals = Counter()
    for sender, receiver, amount, weight in problem.flows:
        if sender != receiver:
            totals[problem.machines[sender].name, problem.machines[receiver].name] += (
                amount * weight
            )
    return dict(+totals)


def edited(path, old, new):
    """With a change to the XML inside a workbook."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


def book(folder, change=None, **sheets):
    """The shop as a workbook, with these sheets added or replaced. None leaves one out."""
    sheets = {"Floor": FLOOR, "Machines": MACHINES, "Flows": LIST} | sheets
    path = save(folder / "shop", {name: rows for name, rows in sheets.items() if rows is not None})
    if change:
        opened = openpyxl.load_workbook(path)
        change(opened)
        opened.save(path)
    return path


def warnings(caplog):
    """Those since the last call."""
    found = [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]
    caplog.clear()
    return found


def offered(warning):
    """For each flag that a warning shows, the keywords of `load` that it stands for."""
    parser = argparse.ArgumentParser()
    add_table_flags(parser)
    flag = r"""--[a-z-]+[ =](?:"[^"]*"|'[^']*'|[\w.-]*\w)"""
    runs = re.findall(rf"{flag}(?: {flag})*", warning)
    return [table_keywords(parser.parse_args(shlex.split(run))) for run in runs]
