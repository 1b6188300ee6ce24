"""Opens every frame of out.nc and out.pvd with xarray and VTK, and prints what they see as JSON."""
import json
import xml.etree.ElementTree as xml

import numpy as np
import xarray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

data = xarray.open_dataset("out.nc", engine="netcdf4")
cells = ["s", "phi"]
netcdf = {
    "version": int(data.attrs["fluxfold_format"]),
    "dimensions": list(data["c"].coords["position.x"].dims),
    "areas": data["volume"].sum(cells).values.tolist(),
    "totals": (data["c"] * data["volume"]).sum(cells).values.tolist(),
    "offsets": abs(data["east"] - data["position.x"]).max(cells).values.tolist(),
}


def frame(entry):
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(entry.get("file"))
    reader.Update()
    block = reader.GetOutput()
    arrays = block.GetCellData()
    return {
        "corner": block.GetPoint(0),
        "area": float(vtk_to_numpy(arrays.GetArray("volume")).sum()),
        "vector": float(abs(vtk_to_numpy(arrays.GetArray("v")) - np.array([1, 2, 0])).max()),
    }


print(json.dumps({"netcdf": netcdf, "vtk": [frame(entry) for entry in xml.parse("out.pvd").findall(".//DataSet")]}))
