"""Feed the readers damaged files, and print each outcome that is neither success nor `InputError`.

Usage: python tests/damage.py KIND COUNT FIRST_SEED FOLDER
"""

import io
import random
import re
import sys
import traceback
import warnings
import zipfile
from pathlib import Path

from workbook_files import PROFILE, ROWS, members_of, workbook, zipped

import coverlife
from coverlife.examples import example_names, example_text
from coverlife.field.tables.writer import write_parquet

MOST_MEMORY = 3 * 2**30
_ENCODINGS = ["utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp1251", "shift_jis", "cp037", "utf-7"]
_NUMBERS = [b"0", b"-1", b"1e999", b"1e-320", b"nan", b"inf", b"9" * 30, b"1048576", b"1e29", b""]
_SCRAPS = [*(bytes([c]) for c in b"\0\r\n\"'[]{}<>&=,;.#\\\x1b\xff"), b'"""', b"sep=", b"true"]


def _pieces(content):
    return re.split(rb"(?<=[\n>])", content)


def damaged(content, chance):
    at, pieces = chance.randrange(len(content) + 1), _pieces(content)
    first, second = (chance.randrange(len(pieces)) for _ in range(2))
    match chance.randrange(9):
        case 0:
            return content[:at]
        case 1:
            flipped = bytearray(content)
            for _ in range(chance.choice([1, 3, 20]) if content else 0):
                flipped[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
            return bytes(flipped)
        case 2:
            pieces[first], pieces[second] = pieces[second], pieces[first]
        case 3:
            pieces[first] *= chance.choice([0, 2, 300])
        case 4:
            return content.decode(errors="replace").encode(chance.choice(_ENCODINGS), "replace")
        case 5:
            return content[:at] + chance.choice(_SCRAPS) * chance.choice([1, 3000]) + content[at:]
        case 6:
            return content[:at] + chance.choice([b"\0", b"\xff"]) * 4 + content[at + 4 :]
        case _ if numbers := list(re.finditer(rb"\d[\d.]*", content)):
            start, end = chance.choice(numbers).span()
            return content[:start] + chance.choice(_NUMBERS) + content[end:]
    return b"".join(pieces)


def _damaged_inside(content, chance):
    members = members_of(content)
    if chance.random() < 0.25:
        return damaged(zipped(members, zipfile.ZIP_DEFLATED), chance)
    name = chance.choice(sorted(n for n in members if re.search("sheet|content|book|shared", n)))
    if chance.random() < 0.1:
        del members[name]
    else:
        members[name] = damaged(members[name], chance)
    return zipped(members, zipfile.ZIP_DEFLATED)


def _samples(kind):
    if kind == "toml":
        return [example_text(name).encode() for name in example_names()]
    if kind == "csv":
        plain = "".join(f"{x},{c}\n" for x, c in ROWS)
        cores = "".join(f'"{n}";{n};{x};{c}\r\n' for n in (5, 9, 14) for x, c in ROWS[1:])
        cores = f"Core;Age [yr];Depth [mm];Cl [%]\r\n{cores}".replace(".", ",")
        return [plain.encode(), cores.encode(), b"Cover [mm]\n45\n50.5\n55\n48\n"]
    if kind == "parquet":
        write_parquet(file := io.BytesIO(), ROWS, [float, float])
        return [file.getvalue()]
    return [workbook(kind, Data=PROFILE, Hidden={(0, 0): "old"})]


def main(kind, count, first_seed, folder):
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    warnings.simplefilter("error")
    samples, path, read = _samples(kind), Path(folder, f"damaged.{kind}"), 0
    for seed in range(int(first_seed), int(first_seed) + int(count)):
        chance = random.Random(seed)
        content = (_damaged_inside if kind in ("xlsx", "ods") else damaged)(
            chance.choice(samples), chance
        )
        path.write_bytes(damaged(content, chance) if chance.random() < 0.2 else content)
        try:
            if kind == "toml":
                coverlife.load(path)
            else:
                coverlife.fit(path, age="1 yr").to_json()
            read += 1
        except coverlife.InputError:
            pass
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(-2)}", file=sys.stderr)
    print(read)


if __name__ == "__main__":
    main(*sys.argv[1:])
