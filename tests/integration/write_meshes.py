"""Writes meshes with VTK's own writers, and prints as JSON the area or volume of each, or why it must be refused."""
import itertools
import json

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

trials = []


def sheared(shape, precision=np.float64, start=0):
    """A parallelepiped of volume 6, or a parallelogram of area 2, with values before its points."""
    k, j, i = np.meshgrid(*(np.linspace(0, 1, n) ** 2 for n in shape[::-1]), indexing="ij")
    points = vtk.vtkPoints()
    points.SetData(numpy_to_vtk(np.stack([start + i + j / 2, 2 * j, 3 * k], -1).reshape(-1, 3).astype(precision), deep=True))
    grid = vtk.vtkStructuredGrid()
    grid.SetDimensions(shape)
    grid.SetPoints(points)
    for data, count in [(grid.GetPointData(), i.size), (grid.GetFieldData(), 1)]:
        values = numpy_to_vtk(np.arange(count) + 0.5, deep=True)
        values.SetName("POINTS" if count > 1 else "TimeValue")
        data.AddArray(values)
    return grid


def write(writer, data, file, **outcome):
    writer.SetInputData(data)
    writer.SetFileName(file)
    writer.Write()
    trials.append({"file": file, **outcome})


def xml_writer(kind, mode="Appended", packing="ZLib", header=64, order="LittleEndian"):
    writer = getattr(vtk, f"vtkXML{kind}Writer")()
    getattr(writer, f"SetDataModeTo{mode.replace('Raw', 'Appended')}")()
    getattr(writer, f"SetCompressorTypeTo{packing}")()
    getattr(writer, f"SetByteOrderTo{order}")()
    writer.SetEncodeAppendedData(mode != "Raw")
    writer.SetHeaderType(header)
    writer.SetBlockSize(512)
    return writer


for options in itertools.product(["Ascii", "Binary", "Appended", "Raw"], ["None", "ZLib"], [32, 64], ["LittleEndian", "BigEndian"]):
    grid = sheared((5, 4, 3), np.float32 if options[2] == 32 else np.float64)
    write(xml_writer("StructuredGrid", *options), grid, "-".join(map(str, options)) + ".vts", size=6)
write(xml_writer("StructuredGrid"), sheared((5, 4, 1)), "plane.vts", size=2)
write(xml_writer("StructuredGrid", packing="LZ4"), sheared((5, 4, 1)), "lz4.vts", refusal="packed by vtkLZ4DataCompressor")
blanked = sheared((5, 4, 1))
blanked.BlankCell(3)
write(xml_writer("StructuredGrid"), blanked, "blanked.vts", refusal="blanked")

blocks = vtk.vtkMultiBlockDataSet()
for n in range(2):
    blocks.SetBlock(n, sheared((5, 4, 1), start=n))
write(xml_writer("MultiBlockData"), blocks, "two.vtm", size=4, seams=True)

boxes = vtk.vtkRectilinearGrid()
boxes.SetDimensions(3, 1, 4)
for axis, values in zip("XYZ", [[0, 1, 3.0], [7.0], [0, 1, 2, 5.0]]):
    getattr(boxes, f"Set{axis}Coordinates")(numpy_to_vtk(np.array(values), deep=True))
write(xml_writer("RectilinearGrid"), boxes, "boxes.vtr", size=15)
image = vtk.vtkImageData()
image.SetExtent(2, 5, 0, 2, 1, 3)
image.SetSpacing(0.5, 2, 3)
write(xml_writer("ImageData"), image, "image.vti", size=36)

cells = vtk.vtkAppendFilter()
cells.AddInputData(sheared((3, 3, 1)))
cells.Update()
write(xml_writer("UnstructuredGrid"), cells.GetOutput(), "cells.vtu", refusal="UnstructuredGrid, which is no structured grid")

for form in ("ASCII", "Binary"):
    for name, data, outcome in [
        ("curved", sheared((5, 4, 3)), {"size": 6}),
        ("single", sheared((5, 4, 1), np.float32), {"size": 2}),
        ("boxes", boxes, {"size": 15}),
        ("image", image, {"size": 36}),
        ("cells", cells.GetOutput(), {"refusal": "UNSTRUCTURED_GRID, which is no structured grid"}),
    ]:
        writer = vtk.vtkDataSetWriter()
        getattr(writer, f"SetFileTypeTo{form}")()
        writer.SetHeader("DIMENSIONS and POINTS of a test")
        write(writer, data, f"{name}-{form}.vtk", **outcome)

print(json.dumps(trials))
