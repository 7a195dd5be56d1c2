"""Synthetic working spreadsheets, composed at random from sweeps and from what stands around them."""

import csv
from dataclasses import dataclass, field
from random import Random

import numpy as np
from openpyxl import Workbook

MODULI = [
    ("G'", "G''"),
    ("G'", 'G"'),
    ("G′", "G″"),
    ("Storage Modulus", "Loss Modulus"),
    ("Storage modulus G'", "Loss modulus G''"),
    ("Gp", "Gpp"),
    ("E'", "E''"),
]
FREQUENCIES = [
    ("Angular frequency", "rad/s", 1),
    ("ω", "rad/s", 1),
    ("Frequency", "Hz", 2 * np.pi),
    ("f", "Hz", 2 * np.pi),
]
LABELS = [
    "Rep {}",
    "Sample {}",
    "Gel {}",
    "R{}",
    "P{}",
    "G{}",
    "{} wt%",
    "Run {}",
    "{}0 °C",
    "Day {}",
    "Trial #{}",
]
OTHER_AXES = [
    ("Strain", "%"),
    ("Oscillation stress", "Pa"),
    ("Time", "s"),
    ("Temperature", "°C"),
    ("Auslenkung", "%"),
]
CALCULATED = ["Model", "Maxwell fit", "Residuals", "Predicted", "Average", "Mean", "SD", "Ratio", "Error"]


@dataclass
class Block:
    """Columns as (name, unit, values), the words above them, and the sweeps among them."""

    columns: list = field(default_factory=list)
    labels: dict = field(default_factory=dict)
    sweeps: list = field(default_factory=list)


class Composer:
    """One person's habits, and the sheets that come of them."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.names, self.frequency = random.choice(MODULI), random.choice(FREQUENCIES)
        self.unit, self.factor = random.choice([("Pa", 1), ("Pa", 1), ("kPa", 1e3)])
        self.frame = random.choice(["{} ({})", "{} [{}]", "{} in {}", None])  # None: a row of units
        self.label = random.choice([*LABELS, "", ""])
        self.extras = random.sample(["tan", "viscosity", "strain", "temperature"], random.randrange(3))
        self.index, self.frequency_last = random.random() < 0.2, random.random() < 0.15
        self.count = 0

    def sheet(self):
        """The rows of a sheet, and its sweeps as (ω, G*)."""
        random = self.random
        blocks = [
            random.choice([self.single, self.single, self.replicates])() for _ in range(random.randint(1, 3))
        ]
        for _ in range(random.randrange(3)):
            blocks.insert(random.randint(0, len(blocks)), random.choice([self.other_test, self.flow_curve])())
        cells, arrangement = {}, random.choice(["beside", "beside", "staggered", "below"])
        top, left, gap = random.randrange(4), random.randrange(3), random.randrange(3)
        if top > 1:
            cells[0, 0] = "Rheology of the second batch"
        for block in blocks:
            height = self.place(
                cells, block, top + (random.randrange(5) if arrangement == "staggered" else 0), left
            )
            if arrangement == "below":
                top += height + 1 + gap
            else:
                left += len(block.columns) + gap
        if arrangement != "below" and random.random() < 0.3:
            for row, setting in enumerate(
                [("Gap (mm)", 0.5), ("Plate", 25), ("Operator", "AB")], random.randrange(6)
            ):
                cells[row, left + 1], cells[row, left + 2] = setting
        height, width = (max(place) + 1 for place in zip(*cells, strict=True))
        rows = [[cells.get((row, column)) for column in range(width)] for row in range(height)]
        return rows, [sweep for block in blocks for sweep in block.sweeps]

    def place(self, cells, block, top, left):
        """Write a block into the cells, and return its height."""
        for i, (name, unit, values) in enumerate(block.columns):
            header = [self.frame.format(name, unit) if unit else name] if self.frame else [name, unit]
            column = [block.labels.get(i), *header, *values.tolist()]
            cells.update({(top + row, left + i): cell for row, cell in enumerate(column) if cell})
        return len(column)

    def single(self):
        """One sweep, perhaps with something calculated from it."""
        omega, block = self.omega(), Block()
        if self.index:
            block.columns.append(("Point", "", np.arange(1, omega.size + 1)))
        block.labels[self.random.choice([0, len(block.columns)])] = self.next_label()
        self.add_sweep(block, omega)
        block.columns.insert(len(block.columns) if self.frequency_last else int(self.index), self.axis(omega))
        if not self.frequency_last and self.random.random() < 0.3:
            self.add_calculated(block, omega)
        return block

    def replicates(self):
        """Several sweeps that share their frequencies."""
        if self.frequency_last:
            return self.single()
        omega = self.omega()
        block = Block([self.axis(omega)])
        for _ in range(self.random.randint(2, 4)):
            block.labels[len(block.columns)] = self.next_label()
            self.add_sweep(block, omega)
        if self.random.random() < 0.4:
            self.add_calculated(block, omega)
        return block

    def other_test(self):
        """Moduli against something else than frequency."""
        axis = np.geomspace(5, 80, self.random.randint(6, 20))
        columns = [(*self.random.choice(OTHER_AXES), axis), *self.moduli(self.material(axis))]
        return Block(columns, {0: self.random.choice(["", "Other test"])})

    def flow_curve(self):
        rate = np.geomspace(0.01, 50, self.random.randint(6, 20))
        return Block([("Shear rate", "1/s", rate), ("Viscosity", "Pa.s", 30 / (1 + rate))])

    def add_sweep(self, block, omega):
        modulus = self.material(omega)
        extras = {
            "tan": ("tan δ", "", modulus.imag / modulus.real),
            "viscosity": ("Complex viscosity", "Pa.s", np.abs(modulus) / omega),
            "strain": ("Strain", "%", np.full(omega.size, 0.5)),
            "temperature": ("Temperature", "°C", np.full(omega.size, 25.0)),
        }
        block.columns += [*self.moduli(modulus), *(extras[key] for key in self.extras)]
        block.sweeps.append((omega, modulus))

    def add_calculated(self, block, omega):
        word, columns = self.random.choice(CALCULATED), self.moduli(self.material(omega))
        if self.random.random() < 0.5:
            block.labels[len(block.columns)] = word
        else:
            columns = [(f"{name} {word.lower()}", unit, values) for name, unit, values in columns]
        block.columns += columns

    def next_label(self):
        self.count += 1
        return self.label.format(self.count)

    def omega(self):
        omega = self.random.uniform(0.05, 0.5) * np.geomspace(1, 500, self.random.randint(6, 20))
        return omega[:: self.random.choice([1, -1])]

    def axis(self, omega):
        name, unit, factor = self.frequency
        return name, unit, omega / factor

    def material(self, omega):
        x = 1j * omega * self.random.uniform(0.1, 3)
        return self.random.uniform(100, 5000) * x / (1 + x)

    def moduli(self, modulus):
        parts = (modulus.real, modulus.imag)
        return [(name, self.unit, part / self.factor) for name, part in zip(self.names, parts, strict=True)]


def compose(seed, folder):
    """Save a workbook, or a sheet as CSV. Returns its path and its sweeps."""
    composer = Composer(seed)
    if seed % 2:
        rows, sweeps = composer.sheet()
        with (folder / "work.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        return folder / "work.csv", sweeps
    book, sweeps = Workbook(), []
    for _ in range(composer.random.randint(1, 2)):
        sheet, (rows, own) = book.create_sheet(), composer.sheet()
        sweeps += own
        for row in rows:
            sheet.append(row)
    book.save(folder / "work.xlsx")
    return folder / "work.xlsx", sweeps


def is_among(sweep, expected):
    """Whether a sweep that was read is one of those that were written, point for point."""
    found = (
        np.column_stack([sweep.omega, sweep.linear])[np.argsort(sweep.omega)]
        if sweep.linear is not None
        else []
    )
    written = (np.column_stack(pair)[np.argsort(pair[0])] for pair in expected)
    return any(
        len(found) == len(points) and np.allclose(found, points, rtol=1e-9, atol=0) for points in written
    )
