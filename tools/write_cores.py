"""Write the synthetic workbook of the old-pier example."""

from pathlib import Path

import numpy as np
from scipy import special

from coverlife.field.tables.writer import as_xlsx

AGE, INITIAL, DETECTED = 22, 0.01, 0.015
EDGES = np.array([0, 5, 10, 15, 20, 30, 40, 50, 60])

if __name__ == "__main__":
    rng = np.random.default_rng(22)
    middle = (EDGES[:-1] + EDGES[1:]) / 2
    surface, rate = rng.lognormal(np.log([[0.45], [9.0]]), [[0.2], [0.3]], (2, 6))
    shape = special.erfc(middle[:, None] / (2 * np.sqrt(rate * AGE)))
    chloride = (INITIAL + (surface - INITIAL) * shape) * rng.normal(1, 0.03, shape.shape)
    chloride += rng.normal(0, 0.004, shape.shape)
    chloride[0] *= 0.75  # rain washes out the first layer
    cores = [
        ["Chloride profiles of the old pier (synthetic data)"],
        ["Depth [mm]", *(f"Core {n} [% concrete]" for n in range(1, 7))],
        *(
            [f"{top}-{bottom}", *(round(c, 3) if c >= DETECTED else f"<{DETECTED}" for c in row)]
            for top, bottom, row in zip(EDGES[:-1], EDGES[1:], chloride.tolist(), strict=True)
        ),
    ]
    covers = [[round(cover)] for cover in rng.lognormal(np.log(57), 0.13, 30).tolist()]
    survey = [["Cover survey of the old pier (synthetic data)"], ["Cover [mm]"], *covers]
    target = (
        Path(__file__).resolve().parents[1] / "src/coverlife/examples/tables/old-pier-cores.xlsx"
    )
    target.write_bytes(as_xlsx({"Cores": cores, "Cover": survey}))
