"""Every row of the reference tables, at its own tolerance."""

import csv
from pathlib import Path

import pytest

from sidm_model import solver

REFERENCE = Path(__file__).parents[2] / "reference"


def cells(table, columns):
    with (REFERENCE / f"{table}.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        numbers = {key: float(text) for key, text in row.items() if text and key != "potential"}
        for column in columns:
            if column in numbers:
                yield {**numbers, "potential": row["potential"]}, column


def assert_all_hold(table, columns, compute):
    found = list(cells(table, columns))
    assert len(found) > 10
    misses = [
        (row, column, value)
        for row, column in found
        if (value := compute(row, column)) != pytest.approx(row[column], rel=row["rtol"], abs=0)
    ]
    assert misses == []


@pytest.mark.parametrize(
    "kind", ["transfer", "viscosity", "viscosity_even", "viscosity_odd", "total"]
)
def test_cross_sections(kind):
    assert_all_hold(
        "cross_sections",
        [kind],
        lambda row, _: solver.cross_section(row["kappa"], row["b"], row["potential"], kind),
    )


def test_angular():
    assert_all_hold(
        "angular",
        ["dsigma_domega"],
        lambda row, _: solver.differential(
            row["kappa"], row["b"], row["potential"], row["cos_theta"]
        ),
    )


def test_sommerfeld():
    assert_all_hold(
        "sommerfeld",
        ["s_wave", "p_wave"],
        lambda row, wave: solver.sommerfeld(
            row["kappa"], row["b"], row["potential"], "sp".index(wave[0])
        ),
    )


def test_averages():
    def average(row, column):
        model = row["kappa0"], row["b"], row["potential"]
        if column == "s_wave":
            return solver.mean_sommerfeld(*model)
        if column == "viscosity_v5":
            return solver.mean_cross_section(*model, "viscosity", power=5)
        return solver.mean_cross_section(*model)

    assert_all_hold("averages", ["transfer", "viscosity_v5", "s_wave"], average)
