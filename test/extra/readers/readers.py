"""Opens sdg's files with meshio, VTK and Python's own parsers, and theirs with sdg."""

import base64
import csv
import itertools
import json
import os
import re
import struct
import subprocess
import sys
import traceback
import zlib
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import vtk
from meshio._cli import main as meshio_command
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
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


def run(*command):
    subprocess.run(command, check=True, capture_output=True)


def refusal(path):
    result = subprocess.run([*os.environ["SDG"].split(), "mesh", path], capture_output=True, text=True)
    assert result.returncode == 2, path
    return result.stderr


def square(n):
    """The unit square in 2 n^2 triangles, with an array k that is each one's centre's x."""
    x, y = np.meshgrid(*2 * [np.linspace(0, 1, n + 1)])
    points = np.c_[x.ravel(), y.ravel(), 0 * x.ravel()]
    low = np.array([j * (n + 1) + i for j in range(n) for i in range(n)])
    cells = np.r_[np.c_[low, low + 1, low + n + 2], np.c_[low, low + n + 2, low + n + 1]]
    return meshio.Mesh(points, [("triangle", cells)], cell_data={"k": [points[cells, 0].mean(axis=1)]})


def is_the_square(path, n, with_k=True):
    described = sdg("mesh", path, "-o", "back.vtu")
    assert described["cells"] == 2 * n * n and np.isclose(described["area"], 1), path
    assert described["boundary_edges"] == 4 * n, path
    if with_k:
        back = meshio.read("back.vtu")
        assert np.allclose(back.cell_data["k"][0], back.points[back.cells[0].data, 0].mean(axis=1))


def write_with_vtk(writer, data, path, *settings):
    writer.SetInputData(data)
    writer.SetFileName(path)
    for setting in settings:
        getattr(writer, setting)()
    assert writer.Write()


def filtered(step, data):
    step.SetInputData(data)
    step.Update()
    return step.GetOutput()


def what_meshio_writes_by_default_is_read():
    for n, extension in itertools.product([2, 64], ["vtu", "vtk", "off", "obj", "mesh"]):
        meshio.write(f"square.{extension}", square(n))
        is_the_square(f"square.{extension}", n, with_k=extension.startswith("vt"))


def what_vtk_writes_is_read_in_every_encoding():
    meshio.write("source.vtu", square(32))  # several blocks, and in some arrays the last is full
    grid = read_with_vtk("source.vtu")
    surface = filtered(vtk.vtkGeometryFilter(), grid)
    kinds = [(vtk.vtkXMLUnstructuredGridWriter, grid), (vtk.vtkXMLPolyDataWriter, surface)]
    for (writer, data), *settings in itertools.product(
        kinds,
        ["SetDataModeToAppended", "EncodeAppendedDataOff", "SetDataModeToBinary"],
        ["SetHeaderTypeToUInt32", "SetHeaderTypeToUInt64"],
        ["SetByteOrderToLittleEndian", "SetByteOrderToBigEndian"],
        ["SetCompressorTypeToZLib", "SetCompressorTypeToNone"],
    ):
        write_with_vtk(writer(), data, "square.xml", *settings)
        is_the_square("square.xml", 32)
    for method in "LZ4", "LZMA":
        writer = vtk.vtkXMLUnstructuredGridWriter()
        write_with_vtk(writer, grid, "square.vtu", f"SetCompressorTypeTo{method}")
        message = refusal("square.vtu")
        assert method in message
        write_with_vtk(writer, read_with_vtk("square.vtu"), "square.vtu", re.search(r"Set\w+", message)[0])
        is_the_square("square.vtu", 32)

    grid.GetCellData().SetScalars(numpy_to_vtk(np.arange(2048).astype(np.uint8) % 2 * 201, deep=1))
    grid.GetCellData().GetScalars().SetName("material")
    for mode in "SetFileTypeToASCII", "SetFileTypeToBinary":
        write_with_vtk(vtk.vtkUnstructuredGridWriter(), grid, "square.vtk", mode)
        assert sdg("mesh", "square.vtk")["regions"] == {"0": 1024, "201": 1024}


def slices_and_structured_grids_are_read_as_advised():
    cube = vtk.vtkImageData()
    cube.SetDimensions(7, 7, 7)
    cube.SetSpacing(1 / 6, 1 / 6, 1 / 6)
    planes = [((0, 0, 1), 1), ((1, 1, 0), 2**0.5), ((1, 1, 1), 3 * 3**0.5 / 4)]
    for solid, (normal, area) in itertools.product(
        [vtk.vtkAppendFilter, vtk.vtkDataSetTriangleFilter], planes
    ):
        plane, cutter = vtk.vtkPlane(), vtk.vtkCutter()
        plane.SetOrigin(0.5, 0.5, 0.5)
        plane.SetNormal(normal)
        cutter.SetCutFunction(plane)
        write_with_vtk(vtk.vtkXMLPolyDataWriter(), filtered(cutter, filtered(solid(), cube)), "cut.vtp")
        described = sdg("mesh", "cut.vtp")
        assert np.isclose(described["area"], area) and described["boundary_loops"] == 1, normal
        assert not described["warnings"], (normal, described)

    cube.SetDimensions(7, 7, 1)
    write_with_vtk(vtk.vtkXMLImageDataWriter(), cube, "image.vti")
    assert "Append Datasets" in refusal("image.vti")
    write_with_vtk(vtk.vtkXMLUnstructuredGridWriter(), filtered(vtk.vtkAppendFilter(), cube), "image.vtu")
    assert np.isclose(sdg("mesh", "image.vtu")["area"], 1)
    writer = vtk.vtkStructuredPointsWriter()
    writer.SetFileVersion(42)
    write_with_vtk(writer, cube, "image.vtk")
    assert np.isclose(follow_advice("image.vtk", "STRUCTURED_POINTS")["area"], 1)


def follow_advice(path, name, choice=0):
    message = refusal(path)
    assert name in message, message
    advice = re.findall("`(.*?)`", message)[choice]
    command = [path if word == "IN" else word for word in advice.split()]
    if command[0] == "meshio":
        meshio_command(command[1:])
    else:
        run(*command)
    return sdg("mesh", next(word for word in command if word.startswith("OUT")))


def the_advice_for_other_formats_works():
    formats = {"inp": "Abaqus", "su2": "SU2", "stl": "STL", "ply": "PLY", "tec": "Tecplot", "vol": "Netgen",
               "meshb": "Medit", "xdmf": "XDMF", "med": "MED", "xml": "DOLFIN", "bdf": "Nastran"}
    for extension, name in formats.items():
        mesh = square(3)
        mesh.cell_data = {}
        if name in ["SU2", "DOLFIN"]:
            mesh.points = mesh.points[:, :2]
        meshio.write(f"square.{extension}", mesh)
        assert np.isclose(follow_advice(f"square.{extension}", name, -1)["area"], 1), name
    meshio.write("fluent.msh", square(3), "ansys")
    assert np.isclose(follow_advice("fluent.msh", "Fluent")["area"], 1)

    plate = (DATA.parent / "test/data/meshes/plate.geo").read_text()
    Path("plate.geo").write_text(plate.split("Physical Surface(7)")[0])  # one group for each cell
    assert np.isclose(follow_advice("plate.geo", "geometry")["area"], 2)
    formats = {"bdf": "Nastran", "unv": "I-DEAS", "inp": "Abaqus", "su2": "SU2", "stl": "STL",
               "msh1": "version 1", "msh40": "version 4"}
    for kind, name in formats.items():
        path = f"plate.{kind.rstrip('014')}"
        run("gmsh", "-2", "plate.geo", "-format", kind, "-o", path)
        assert np.isclose(follow_advice(path, name)["area"], 2), name


def curved_and_high_order_meshes_from_gmsh_are_read():
    Path("disc.geo").write_text('SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};\n')
    for order, quadrilaterals in itertools.product([1, 2, 3, 4], "01"):
        areas = []
        for path in "disc.msh", "disc.mesh":
            run("gmsh", "-2", "disc.geo", "-order", str(order), "-o", path,
                "-setnumber", "Mesh.RecombineAll", quadrilaterals)
            areas.append(sdg("mesh", path)["area"])
        assert np.isclose(*areas) and 3.1 < areas[0] < np.pi


def our_tags_pass_through_vtk_unless_the_cells_change():
    described = sdg("mesh", DATA / "obstacle.msh", "-o", "mesh.vtu")
    grid = read_with_vtk("mesh.vtu")
    write_with_vtk(vtk.vtkXMLUnstructuredGridWriter(), grid, "again.vtu")
    again = sdg("mesh", "again.vtu")
    assert all(again[key] == described[key] for key in ["boundaries", "regions", "tag_numbers"])
    grid.GetCellData().GetArray("region").SetValue(0, 99)
    write_with_vtk(vtk.vtkXMLUnstructuredGridWriter(), grid, "again.vtu")
    again = sdg("mesh", "again.vtu")
    assert again["regions"]["99"] == 1 and "have since changed" in again["repairs"][0]


def the_first_frame_has_no_pressure_and_the_series_still_opens():
    sdg("run", DATA / "obstacle.ini", "output.vtu=series.vtu")
    reader = vtkXMLUnstructuredGridReader()  # one for the whole series, as in ParaView
    for i, frame in enumerate(ElementTree.parse("series.pvd").iter("DataSet")):
        reader.SetFileName(frame.get("file"))
        reader.Update()
        data = reader.GetOutput().GetPointData()
        assert data.HasArray("velocity") and data.HasArray("pressure") == (i > 0)


for test in [
    polynomials_survive_at_every_degree,
    triangles_know_their_input_cell,
    the_example_writes_a_series_and_a_history,
    the_picture_holds_a_sound_png,
    a_converted_mesh_opens,
    what_meshio_writes_by_default_is_read,
    what_vtk_writes_is_read_in_every_encoding,
    slices_and_structured_grids_are_read_as_advised,
    the_advice_for_other_formats_works,
    curved_and_high_order_meshes_from_gmsh_are_read,
    our_tags_pass_through_vtk_unless_the_cells_change,
    the_first_frame_has_no_pressure_and_the_series_still_opens,
]:
    try:
        test()
        print("ok", test.__name__)
    except (Exception, SystemExit):
        traceback.print_exc(file=sys.stdout)
        print("FAIL", test.__name__)
