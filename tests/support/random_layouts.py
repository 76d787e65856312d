"""Known synthetic cores, written in a random layout with distractions."""

import csv
import io
import math
import random
from dataclasses import dataclass

import xlsxwriter

# Depth, from, to, chloride, core, age, years, mean, fitted, code page. Polish is not built in.
LANGUAGES = [
    "Depth,From,To,Chloride,Core,Age,yr,Mean,Fitted,utf-8",
    "Depth from surface,Top,Bottom,Total Cl,Location,Exposure,years,Average,Model,utf-16",
    "Entnahmetiefe,von,bis,Chloridgehalt,Bohrkern,Alter,Jahre,Mittelwert,berechnet,cp1252",
    "Profondeur,De,À,Chlorures,Carotte,Âge,ans,Moyenne,Ajusté,cp1252",
    "Profundidad,Desde,Hasta,Cloruros,Testigo,Edad,años,Promedio,Modelo,cp1252",
    "Profundidade,De,Até,Cloretos,Carote,Idade,anos,Média,Ajuste,cp1252",
    "Profondità,Da,A,Cloruri,Carota,Età,anni,Media,Calcolato,utf-8-sig",
    "Diepte,Van,Tot,Chloridegehalte,Kern,Leeftijd,jaar,Gemiddelde,Berekend,cp1252",
    "Dybde,Fra,Til,Kloridinnhold,Kjerne,Alder,år,Gjennomsnitt,Beregnet,cp1252",
    "深度,起,止,氯离子含量,芯样,龄期,年,平均值,拟合值,gb18030",
    "深さ,起,止,塩化物イオン濃度,コア,材齢,年,平均,計算値,cp932",
    "Depth,From,To,Cl,Rdzeń,Age,yr,Średnia,Dopasowanie,utf-8",
    "Głębokość,Od,Do,Chlorki,Rdzeń,Wiek,lata,Średnia,Krzywa,utf-8",
]
FORMS = ("long", "wide", "across", "transposed", "side by side", "stacked", "headings", "sheets")


@dataclass
class Core:
    name: str
    age: int
    layers: list
    curve: list
    readings: list

    @property
    def truth(self):
        return self.age, [(a + b) / 2 for a, b in self.layers], self.readings


class Writer:
    """`cores` is the truth, and `options` what a user would add to the command."""

    def __init__(self, seed):
        self.random = r = random.Random(seed)
        self.form, words = r.choice(FORMS), r.choice(LANGUAGES).split(",")
        self.depth, self.top, self.bottom, self.chloride, self.core = words[:5]
        self.age, self.years, self.mean, self.fitted, self.encoding = words[5:]
        self.unit, self.scale = r.choice([("mm", 1), ("mm", 1), ("cm", 10)])
        self.depth_as = r.choice(["middle", "layer", "ends", "with unit"])
        self.age_in, self.unit_row = r.choice(["option", "title", "own"]), r.random() < 0.25
        names = r.choice(["A B C D", "1 2 3 4", "K1 K2 K3 K4", "C0 C1 C2 C3", "N-1 N-2 S-1 S-2"])
        age, layers = r.randint(5, 40), self._layers()
        aligned = self.form in ("wide", "across", "transposed")
        self.age_in = "title" if self.age_in == "own" and self.form == "transposed" else self.age_in
        self.cores = [
            self._core(
                name,
                r.randint(5, 40) if self.age_in == "own" else age,
                layers if aligned or r.random() < 0.5 else self._layers(),
            )
            for name in names.split()[: r.randint(1, 4)]
        ]
        self.options = {"initial": 0} | ({"age": f"{age} yr"} if self.age_in == "option" else {})

    def _layers(self):
        step = self.random.choice([4, 6, 10])
        return [(step * i, step * (i + 1)) for i in range(self.random.randint(5, 8))]

    def _core(self, name, age, layers):
        r = self.random
        surface, spread = r.uniform(0.3, 1.2), layers[-1][1] * r.uniform(0.5, 0.9)
        curve = [surface * math.erfc((a + b) / 2 / spread) for a, b in layers]
        readings = [round(c * r.gauss(1, 0.06) + 0.002, 4) for c in curve]
        return Core(name, age, layers, [round(c, 4) for c in curve], readings)

    def _layer(self, layer):
        return "-".join(f"{end / self.scale:g}" for end in layer)

    def _depths(self, core):
        """Columns, each a header, a unit and cells."""
        ends = [[end / self.scale for end in own] for own in zip(*core.layers, strict=True)]
        if self.depth_as == "ends":
            return [(self.top, self.unit, ends[0]), (self.bottom, self.unit, ends[1])]
        if self.depth_as == "with unit":
            return [(self.depth, "", [f"{self._layer(own)} {self.unit}" for own in core.layers])]
        middles = [round((a + b) / 2, 6) for a, b in zip(*ends, strict=True)]
        return [
            (
                self.depth,
                self.unit,
                middles if self.depth_as == "middle" else list(map(self._layer, core.layers)),
            )
        ]

    def _distractions(self, core):
        r, count = self.random, len(core.layers)
        return [
            ("Depth to rebar", "mm", [r.randint(40, 70)] * count),
            ("Moisture", "%", [round(r.uniform(3, 6), 1) for _ in range(count)]),
            ("Sample mass", "g", [round(r.uniform(9, 11), 2) for _ in range(count)]),
            ("No.", "", list(range(1, count + 1))),
            ("Notes", "", [r.choice(["", "dry; sound", "wet, cracked"]) for _ in range(count)]),
            (self.fitted, "%", core.curve),
            ("Threshold", "%", [0.05] * count),
            ("w/c", "", [0.45] * count),
            ("pH", "", [round(12 + i / 10, 1) for i in range(count)]),
        ]

    def _columns(self, core, extras, *, named=False):
        count, own = len(core.layers), self._distractions(core)
        columns = [(self.core, "", [core.name] * count)] * named + self._depths(core)
        columns += [(self.chloride, "%", core.readings), *(own[i] for i in extras)]
        return columns + [(self.age, self.years, [core.age] * count)] * (
            named and self.age_in == "own"
        )

    def _rows(self, columns, *, head=True):
        names, units, cells = zip(*columns, strict=True)
        joined = [
            [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]
        ]
        header = (
            [list(names), [unit and f"[{unit}]" for unit in units]] if self.unit_row else joined
        )
        return header * head + [list(row) for row in zip(*cells, strict=True)]

    def _title(self, core):
        return [
            f"{self.core} {core.name}",
            *[f"{self.age}: {core.age} {self.years}"] * (self.age_in == "own"),
        ]

    def _long(self, extras):
        tables = [self._columns(core, extras, named=True) for core in self.cores]
        rows = [row for at, own in enumerate(tables) for row in self._rows(own, head=not at)]
        if self.random.random() < 0.3:  # as merged cells leave it
            rows = [
                ["" if at and row[0] == rows[at - 1][0] else row[0], *row[1:]]
                for at, row in enumerate(rows)
            ]
        return rows

    def _wide(self, extras):
        first, style = (
            self.cores[0],
            self.random.choice(["{core} {name}", "{chloride} {name}", "{name}"]),
        )
        columns = [
            (style.format(core=self.core, chloride=self.chloride, name=c.name), "%", c.readings)
            for c in self.cores
        ]
        if len(columns) > 1 and self.random.random() < 0.5:
            means = [
                round(sum(own) / len(own), 4)
                for own in zip(*(c.readings for c in self.cores), strict=True)
            ]
            columns.append((self.mean, "%", means))
        depths, others = self._depths(first), self._distractions(first)
        ages = [
            f"{self.age} [{self.years}]",
            *[""] * (len(depths) - 1),
            *(c.age for c in self.cores),
        ]
        return [ages] * (self.age_in == "own") + self._rows(
            depths + columns + [others[i] for i in extras]
        )

    def _across(self, _):
        own = self.age_in == "own"
        header = [
            self.core,
            *[f"{self.age} [{self.years}]"] * own,
            *(f"{self._layer(x)} {self.unit}" for x in self.cores[0].layers),
        ]
        return [header, *([c.name, *[c.age] * own, *c.readings] for c in self.cores)]

    def _transposed(self, _):
        middles = [sum(layer) / 2 / self.scale for layer in self.cores[0].layers]
        return [
            [f"{self.depth} [{self.unit}]", *middles],
            *([f"{self.core} {c.name} [%]", *c.readings] for c in self.cores),
        ]

    def _side_by_side(self, extras):
        named, gap = self.random.random() < 0.5, self.random.randint(0, 1)
        tables = [
            [self._title(c)] * (not named) + self._rows(self._columns(c, extras, named=named))
            for c in self.cores
        ]
        width = len(tables[0][-1]) + gap
        return [
            [
                cell
                for own in tables
                for cell in ((own[at] if at < len(own) else []) + [""] * width)[:width]
            ]
            for at in range(max(map(len, tables)))
        ]

    def _stacked(self, extras):
        gap = [[]] * self.random.randint(0, 2)
        return [
            row
            for c in self.cores
            for row in (self._title(c), *self._rows(self._columns(c, extras)), *gap)
        ]

    def _headings(self, extras):
        rows = self._rows(self._columns(self.cores[0], extras))[: 1 + self.unit_row]
        for core in self.cores:
            rows += [
                [", ".join(self._title(core))],
                *self._rows(self._columns(core, extras), head=False),
            ]
        return rows

    def sheets(self):
        r = self.random
        extras = r.sample(range(9), r.randint(0, 3))
        top = r.sample(
            [["Report 2024-117"], ["Client", "Port authority"], ["Order", 4711], []],
            r.randint(0, 3),
        )
        top += [
            r.choice(
                [
                    [f"{self.age}: {self.cores[0].age} {self.years}"],
                    [f"{self.age} [{self.years}]", self.cores[0].age],
                ]
            )
        ] * (self.age_in == "title")
        top += [[]] * r.randint(0, 1)
        end = r.choice([[], [], [["Checked by the laboratory"]], [[], ["Date", "2024-03-05"]]])
        if self.form == "sheets":
            return {
                c.name: [*top, self._title(c), *self._rows(self._columns(c, extras)), *end]
                for c in self.cores
            }
        rows, indent = (
            getattr(self, f"_{self.form.replace(' ', '_')}")(extras),
            [""] * (r.random() < 0.2),
        )
        return {"Data": [indent + row for row in (*top, *rows, *end)]}

    def write(self, folder):
        sheets = self.sheets()
        if self.form == "sheets":
            with xlsxwriter.Workbook(path := folder / "cores.xlsx") as book:
                for name, rows in sheets.items():
                    sheet = book.add_worksheet(name)
                    for number, row in enumerate(rows):
                        sheet.write_row(number, 0, row)
            return path
        delimiter, mark = self.random.choice([",.", ";,", "\t.", ";."])
        rows = [
            [
                cell
                if isinstance(cell, str) and not cell[:1].isdigit()
                else str(cell).replace(".", mark)
                for cell in row
            ]
            for row in sheets["Data"]
        ]
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        (path := folder / "cores.csv").write_bytes(text.getvalue().encode(self.encoding))
        return path
