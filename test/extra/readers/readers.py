"""Opens sdg's files with meshio, VTK and Python's own parsers, and checks what they hold."""

import base64
import csv
import json
import os
import struct
import subprocess
import sys
import traceback
import zlib
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

DATA = Path(sys.argv[1]) / "data"
SVG = "{http://www.w3.org/2000/svg}"


def sdg(*arguments):
    command = [*os.environ["SDG"].split(), *map(str, arguments), "--json", "--quiet"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def read_with_vtk(path):
    complaints = []
    reader = vtkXMLUnstructuredGridReader()
    for event in "ErrorEvent", "WarningEvent":
        reader.AddObserver(event, lambda *what: complaints.append(what))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    return reader.GetOutput()


def exact(k, x, y):
    """u, p and L of a flow of degree k, for epsilon = 4."""
    s, slope = (x + 2 * y) / 3, 2 * k * ((x + 2 * y) / 3) ** max(k - 1, 0) / 3
    return {
        "velocity": np.array([2 * s**k, -(s**k), 0 * s]).T,
        "pressure": (x - 0.5) ** k - (0.5**k / (k + 1) if k % 2 == 0 else 0),
        "L": np.array([2 * slope, 4 * slope, -slope, -2 * slope]).T,
    }


def polynomials_survive_at_every_degree():
    for k in range(7):
        Path("case.ini").write_text(
            f"[mesh]\ngrid = 3, 2\n[model]\nepsilon = 4\n[solver]\ndegree = {k}\ntolerance = 1e-11\n"
            f"[exact]\nvelocity = 2*((x + 2*y)/3)^{k}, -((x + 2*y)/3)^{k}\n"
            f"pressure = (x - 0.5)^{k}\n[output]\nvtu = flow.vtu\n"
        )
        sdg("run", "case.ini")
        mesh = meshio.read("flow.vtu")
        for name, values in exact(k, mesh.points[:, 0], mesh.points[:, 1]).items():
            assert np.allclose(mesh.point_data[name], values, atol=1e-6), (k, name)

        # Between the nodes, by VTK's own shape functions: this needs its order of nodes.
        grid = read_with_vtk("flow.vtu")
        assert grid.GetNumberOfCells() == 24
        for c in range(24):
            cell, at = grid.GetCell(c), [0.0] * 3
            weights = [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(reference(0), [0.23, 0.41, 0], at, weights)
            nodes = [cell.GetPointId(n) for n in range(len(weights))]
            assert np.allclose(at, [0.36, 0.23, 0.41] @ mesh.points[nodes[:3]])
            for name, value in exact(k, at[0], at[1]).items():
                stored = vtk_to_numpy(grid.GetPointData().GetArray(name))
                assert np.allclose(weights @ stored[nodes], value, atol=1e-6), (k, name)


def triangles_know_their_input_cell():
    sdg("run", DATA / "cavity.ini", "mesh.grid=4,4", "mesh.refine=1", "mesh.keep=x>0.25||y>0.5",
        "output.vtu=cut.vtu")
    mesh = meshio.read("cut.vtu")
    x, y, _ = (4 * mesh.points[mesh.cells[0].data].mean(axis=1)).astype(int).T
    assert len(x) == 14 * 4 * 4
    assert (mesh.cell_data["cell"][0] == 4 * y + x).all()


def the_example_writes_a_series_and_a_history():
    result = sdg("run", DATA / "obstacle.ini", "output.vtu=a&b.vtu")
    rows = list(csv.DictReader(open("obstacle.csv")))
    assert [int(row["step"]) for row in rows] == list(range(1, 21))
    assert float(rows[-1]["outlet.flux"]) == result["boundaries"]["outlet"]["flux"]

    frames = list(ElementTree.parse("a&b.pvd").iter("DataSet"))
    assert np.allclose([float(f.get("timestep")) for f in frames], np.linspace(0, 0.5, 5))
    for frame in frames:
        t, mesh = float(frame.get("timestep")), meshio.read(frame.get("file"))
        grid = read_with_vtk(frame.get("file"))
        assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == t
        u = mesh.point_data["velocity"]
        assert (vtk_to_numpy(grid.GetPointData().GetArray("velocity")) == u).all()
        on_inlet = [nodes[4] for nodes in mesh.cells[0].data if mesh.points[nodes[4], 0] < 1e-12]
        assert on_inlet and np.allclose(u[on_inlet, 0], 0.02 * (1 - np.exp(-t / 0.1)))


def the_picture_holds_a_sound_png():
    sdg("run", DATA / "reservoir.ini")
    image = next(ElementTree.parse("reservoir.svg").iter(SVG + "image"))
    png = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1])
    chunks, at = {}, 8
    while at < len(png):
        end = at + 8 + int.from_bytes(png[at : at + 4], "big")
        assert zlib.crc32(png[at + 4 : end]) == int.from_bytes(png[end : end + 4], "big")
        chunks[png[at + 4 : at + 8]], at = png[at + 8 : end], end + 4
    nx, ny = struct.unpack(">II", chunks[b"IHDR"][:8])
    pixels = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(ny, nx + 1)
    assert nx == 2 * ny and set(pixels.flat) <= set(range(128))


def a_converted_mesh_opens():
    described = sdg("mesh", DATA / "obstacle.msh", "-o", "mesh.vtu")
    source, mesh = meshio.read(DATA / "obstacle.msh"), meshio.read("mesh.vtu")
    assert read_with_vtk("mesh.vtu").GetNumberOfCells() == described["cells"]
    assert np.allclose(
        mesh.points[mesh.cells_dict["triangle"]].mean(axis=1),
        source.points[source.cells_dict["triangle"]].mean(axis=1),
    )
    assert (mesh.cell_data["region"][0] == source.cell_data_dict["gmsh:physical"]["triangle"]).all()
    sdg("mesh", DATA / "obstacle.msh", "-o", "mesh.off")
    assert (meshio.read("mesh.off").points == mesh.points).all()
    sdg("mesh", DATA / "obstacle.msh", "-o", "mesh.svg")
    labels = " ".join(text.text or "" for text in ElementTree.parse("mesh.svg").iter(SVG + "text"))
    assert all(name in labels for name in ["inlet", "outlet", "walls", "pipe", "sand", "gravel"])


for test in [
    polynomials_survive_at_every_degree,
    triangles_know_their_input_cell,
    the_example_writes_a_series_and_a_history,
    the_picture_holds_a_sound_png,
    a_converted_mesh_opens,
]:
    try:
        test()
        print("ok", test.__name__)
    except Exception:
        traceback.print_exc(file=sys.stdout)
        print("FAIL", test.__name__)
