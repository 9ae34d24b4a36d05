"""One small shop as tables, and ways to save them."""

import csv
import io
from collections import Counter

import openpyxl

import gpu_aco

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
