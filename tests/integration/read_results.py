"""Opens out.nc and out.pvd with xarray and VTK, and prints what they see as JSON."""
import json
import xml.etree.ElementTree as xml

import numpy as np
import xarray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

data = xarray.open_dataset("out.nc", engine="netcdf4")
last = data.isel(time=-1)
netcdf = {
    "title": data.attrs["title"],
    "version": int(data.attrs["fluxfold_format"]),
    "dimensions": list(data["c"].dims),
    "times": data["time"].values.tolist(),
    "c": last["c"].values.ravel().tolist(),
    "totals": (data["c"] * data["volume"]).sum(data["volume"].dims).values.tolist(),
    "ledger": data["ledger.c.total"].values.tolist(),
    "start": float(abs(data["c"].isel(time=0) - 2 - data["position.x"]).max()),
}

entries = xml.parse("out.pvd").findall(".//DataSet")
reader = vtkXMLGenericDataObjectReader()
reader.SetFileName(entries[-1].get("file"))
reader.Update()
whole = reader.GetOutput()
blocks = [whole.GetBlock(i) for i in range(whole.GetNumberOfBlocks())] if whole.IsA("vtkMultiBlockDataSet") else [whole]


def cells(name):
    return np.concatenate([vtk_to_numpy(block.GetCellData().GetArray(name)) for block in blocks])


def measured(block):
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(block)
    sizes.Update()
    return sum(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(name)) for name in ("Area", "Volume"))


centres = np.array([vtk_to_numpy(block.GetCell(i).GetPoints().GetData()).mean(0) for block in blocks for i in range(block.GetNumberOfCells())])
vtk = {
    "title": blocks[0].GetFieldData().GetAbstractArray("title").GetValue(0),
    "times": [float(entry.get("timestep")) for entry in entries],
    "c": sorted(cells("c").tolist()),
    "total": float(cells("c") @ cells("volume")),
    "sizes": float(abs(np.concatenate([measured(block) for block in blocks]) / cells("volume") - 1).max()),
    "vector": float(abs(cells("v") - np.cross([0, 0, 1], centres)).max()),
    "tensor": float(abs(cells("T") - np.einsum("ni,nj->nij", cells("v"), cells("w")).reshape(-1, 9)).max()),
}
print(json.dumps({"netcdf": netcdf, "vtk": vtk}))
