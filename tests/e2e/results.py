"""Run folders made by hand, and reports read back, for the tests of report, compare and sweep."""

import base64
import csv
import json
import struct
import xml.etree.ElementTree as ElementTree
import zlib

import h5py
import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


def write_table(path, **columns):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    lines = [",".join(columns), *(",".join(repr(float(v)) for v in row) for row in rows)]
    path.write_text("\n".join(lines) + "\n")


def read_rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def make_run(folder, energy=(4, 3, 2, 1), t=None, **summary):
    folder.mkdir()
    t = np.arange(len(energy)) if t is None else t
    energy = np.array(energy, float)
    write_table(
        folder / "series.csv", step=10 * t, t=t, kinetic_energy=energy, enstrophy=energy / 2
    )
    usual = {"status": "completed", "closure": "kc-rr", "lattice": {"size": [8, 8, 8]}}
    (folder / "summary.json").write_text(json.dumps(usual | summary))
    return folder


def write_plane(path, size, **arrays):
    with h5py.File(path, "w") as file:
        image = file.create_group("VTKHDF")
        image.attrs["WholeExtent"] = [end for n in size for end in (0, n - 1)]
        image.attrs["Origin"] = [0.0, 0.0, 0.0]
        image.attrs["Spacing"] = [1.0, 1.0, 1.0]
        for name, values in arrays.items():
            image[f"PointData/{name}"] = values


class Page:
    """A report is well-formed XML, so a stray tag or quote fails here."""

    def __init__(self, path):
        self.source = path.read_text(encoding="utf-8")
        self.root = ElementTree.fromstring(self.source)
        self.text = "".join(self.root.find("body").itertext())
        figures = self.root.iterfind(f".//figure/{SVG}svg")
        self.figures = {figure.find(f"{SVG}text").text: figure for figure in figures}

    def curves(self, title, kind="curve"):
        """The points of each line of a plot, on its canvas."""
        paths = self.figures[title].iterfind(f".//{SVG}path[@class='{kind}']")
        words = (path.get("d").replace("M", " ").replace("L", " ").split() for path in paths)
        return [np.array(numbers, float).reshape(-1, 2) for numbers in words]

    def labels(self, title):
        return {text.text: text for text in self.figures[title].iter(f"{SVG}text")}

    def picture(self, title):
        """A slice as indices into its palette, top row first."""
        uri = self.figures[title].find(f"{SVG}image").get("href")
        data = base64.b64decode(uri.split(",")[1], validate=True)
        width, height = struct.unpack(">II", data[16:24])
        packed, at = b"", 8
        while at < len(data):
            length, kind = struct.unpack(">I4s", data[at : at + 8])
            packed += data[at + 8 : at + 8 + length] if kind == b"IDAT" else b""
            at += length + 12
        rows = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(height, width + 1)
        assert not rows[:, 0].any(), "filtered rows"
        return rows[:, 1:].astype(int)
