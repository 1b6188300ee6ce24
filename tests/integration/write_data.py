"""Writes data files as NumPy, pandas, xarray and netCDF4 do, and prints as JSON what reading each must give."""
import json

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from trials import BOX, CUBE, PLANE, RING, SHELL, SPHERE, SPIN, reads, refuses, trials


def plane(x=np.arange(6) / 2 + 0.25, y=np.arange(4) / 2 + 0.25):
    data = xr.Dataset(coords={"x": x, "y": y})
    return data.assign(u=data.x + 10 * data.y)


def globe(lat, lon):
    """u = 2 + y, and a wind that turns about the x axis."""
    data = xr.Dataset(coords={"lat": lat, "lon": lon})
    return on_globe(data)


def on_globe(data):
    lat, lon = xr.broadcast(np.radians(data.lat), np.radians(data.lon))
    return data.assign(u=2 + np.cos(lat) * np.sin(lon), e=np.sin(lat) * np.cos(lon), n=-np.sin(lon))


def edited(file, change, **options):
    box.to_netcdf(file, **options)
    with netCDF4.Dataset(file, "a") as data:
        data.set_auto_maskandscale(False)
        change(data)


box = plane()
wide = plane(np.array([-1, 0.1, 0.7, 2, 3.5]), np.linspace(2, 0, 7))
INTERPOLATED = "interpolated linearly"

for kind in ["NETCDF4", "NETCDF4_CLASSIC", "NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"]:
    options = {"format": kind, "engine": "netcdf4"}
    box.transpose().isel(y=slice(None, None, -1)).to_netcdf(reads(f"{kind}-flipped.nc"), **options)
    wide.to_netcdf(reads(f"{kind}-wide.nc", note=INTERPOLATED), **options)
    packing = {"u": {"dtype": "i1", "scale_factor": 0.25, "add_offset": 12, "_FillValue": -128}}
    box.to_netcdf(reads(f"{kind}-packed.nc"), encoding=packing, **options)
    series = xr.concat([box * 0, box * 2, box], pd.Index([0, 0.5, 2.0], name="time")).expand_dims(level=[500])
    series.transpose("time", ...).to_netcdf(
        reads(f"{kind}-series.nc", note="time 2, the latest of 3"), unlimited_dims=["time"], **options
    )
    reads(f"{kind}-series.nc", exact=f"2*({PLANE})", time=0.5)
    reads(f"{kind}-series.nc", exact=f"5/3*({PLANE})", note="between the times 0.5 and 2", time=1)
    refuses(f"{kind}-series.nc", "no time 3; its times are 0, 0.5, 2", time=3)
    series.transpose("y", "time", "level", "x").isel(time=[2, 1, 0]).to_netcdf(
        reads(f"{kind}-time-inside.nc", note="time 2"), **options
    )
    gap = box.where(box.u != 8.25)
    gap.to_netcdf(refuses(f"{kind}-gap.nc", "u is missing at x = 0.75, y = 0.75"), encoding=packing, **options)
    with netCDF4.Dataset(refuses(f"{kind}-unwritten.nc", "fill value"), "w", format=kind) as data:
        for name in "xy":
            data.createDimension(name, box[name].size)
            data.createVariable(name, "f8", name)[:] = box[name].values
        data.createVariable("u", "f4", ("x", "y"))[:5] = box.u.values[:5]
    whole = open(f"{kind}-wide.nc", "rb").read()
    open(refuses(f"{kind}-cut.nc", "truncated"), "wb").write(whole[:-40])

# A lone variable along the growing dimension is stored without padding.
with netCDF4.Dataset("lone.nc", "w", format="NETCDF3_CLASSIC") as data:
    data.createDimension("time", None)
    data.createDimension("x", 3)
    data.createVariable("x", "f4", "x")[:] = [0, 1, 3]
    data.createVariable("u", "i2", ("time", "x"))[:] = [[7, 7, 7], [0, -1, -3]]
reads("lone.nc", exact="-x", note="last of 2 times.*depend only on x")

with netCDF4.Dataset(reads("big-endian.nc"), "w") as data:
    group = data.createGroup("forecast")
    for name in "xy":
        data.createDimension(name, box[name].size)
        data.createVariable(name, ">f4", name, endian="big")[:] = box[name].values
    u = group.createVariable("U", ">i2", ("y", "x"), endian="big", zlib=True, fletcher32=True, fill_value=-5)
    u.scale_factor = 0.25
    u[:] = box.u.values.T
reads("big-endian.nc", name="forecast/U")

for name, attribute, words in [
    ("missing_value", np.array([-1, 8.25]), "fill value 8.25"),
    ("valid_range", np.array([0.0, 20]), "20.25 is outside its valid range"),
    ("valid_min", 3.0, "2.75 is outside"),
    ("valid_max", 20.0, "20.25 is outside"),
]:
    edited(refuses(f"{name}.nc", words), lambda data: data["u"].setncattr(name, attribute))
unsigned = (box.u * 12).astype("u1").astype("i1").assign_attrs(_Unsigned="true", scale_factor=1 / 12)
unsigned.to_netcdf(reads("unsigned.nc"), format="NETCDF3_CLASSIC")
packed = (box.u * 4).astype("i2").assign_attrs(scale_factor=0.25)
packed.assign_attrs(valid_range=np.array([0, 21], "f4")).to_netcdf(reads("unpacked-range.nc"))
packed.assign_attrs(valid_range=np.array([0, 80], "i2")).to_netcdf(refuses("packed-range.nc", "81 is outside"))
larger = plane(np.arange(8) / 2 + 0.25)
larger.where(larger.x < 3).to_netcdf(reads("gap-elsewhere.nc"))
box.rename(x="X", y="Y", u="U").to_netcdf(reads("capitals.nc"))
renamed = box.rename(x="easting", y="northing")
renamed.to_netcdf(refuses("unknown-axes.nc", "6 entries along easting"))
renamed.easting.attrs["axis"] = "X"
renamed.northing.attrs["axis"] = "Y"
renamed.to_netcdf(reads("cf-axes.nc"))
box.drop_vars(["x", "y"]).to_netcdf(refuses("no-coordinates.nc", "no coordinate says where"))
box.expand_dims(level=[1, 2]).to_netcdf(refuses("levels.nc", "2 entries along level"))
box.expand_dims(z=[7.0], time=pd.date_range("2020-01-01", periods=1)).to_netcdf(reads("singletons.nc"))
solid = {**BOX, "axes": {**BOX["axes"], "z": {"range": [0, 1], "cells": 2}}}
box.assign(z=box.u**2).to_netcdf(reads("with-height.nc", solid, note="depend only on x, y"))
box.isel(x=[3, 0, 5, 1, 4, 2]).to_netcdf(reads("shuffled.nc"))
box.isel(x=[0, 1, 1, 2, 3, 4, 5]).to_netcdf(refuses("twice.nc", "x has the value 0.75 twice"))
plane(np.linspace(0, 2.7, 4)).to_netcdf(refuses("short.nc", "x = 2.75.* lies outside the data.*x from 0 to 2.7"))
plane(np.array([0.5, 1.5, 2.5]), np.array([0.5, 1.5])).to_netcdf(reads("coarse-cells.nc", note="extrapolated"))
refuses("capitals.nc", 'unknown variable "w"', name="w")
refuses("capitals.nc", "gives no times", time=0)
meshed = xr.Dataset({name: (("j", "i"), value.values) for name, value in zip("uxy", xr.broadcast(wide.u, wide.x, wide.y))})
meshed.to_netcdf(reads("meshgrid.nc", note=INTERPOLATED))
skewed = meshed.assign(x=meshed.x + 0.2 * meshed.y)
skewed.assign(u=skewed.x + 10 * skewed.y).to_netcdf(reads("curvilinear.nc", note="scattered"))

square = plane(np.linspace(-2, 2, 9), np.linspace(-2, 2, 5))
square = square.assign(a=0 * square.x - square.y, b=square.x + 0 * square.y)
square.to_netcdf(reads("square.nc", RING, note=INTERPOLATED))
for name in [{"x": "a", "y": "b"}, {"east": "a", "north": "b"}]:
    reads("square.nc", RING, {"cartesian": ["-y", "x"]}, note=INTERPOLATED, name=name)
refuses("square.nc", "has the parts {r, phi} or {x, y} or {east, north}", RING, name={"east": "a"})
refuses("square.nc", "phi, but that axis of the grid is symmetric", {**RING, "axes": {**RING["axes"], "phi": "symmetric"}})
polar = xr.Dataset(coords={"phi": np.arange(-180, 180, 2.0), "r": [0, 1, 2.0]})
polar = polar.assign(u=polar.r * np.cos(np.radians(polar.phi)))
polar.to_netcdf(reads("polar.nc", RING, "x", 2e-4, "phi taken in degrees"))

# Linear interpolation over a step of h = 5 degrees in two directions errs by up to h^2/4 = 0.0019 of the amplitude.
# Gaussian latitudes end s = 0.57 steps short of the last cell, and going on to it errs by s (1 + s) h^2/2 = 0.0034.
gaussian = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(36)[0]))
globes = {
    "centred": globe(np.arange(-87.5, 90, 5), np.arange(2.5, 360, 5)),
    "nodes": globe(np.arange(90, -91, -5), np.arange(-180, 181, 5)).transpose(),
    "gaussian": globe(gaussian.astype("f4"), np.arange(0, 360, 5, "f4")),
    "rolled": globe(np.arange(-90, 91, 5), (np.arange(0, 360, 5) + 180) % 360),
}
named = globes["nodes"].rename(lat="theta", lon="phi")
named.theta.attrs["units"] = "degrees_north"
named.phi.attrs["units"] = "degrees_east"
radians = globes["centred"].assign_coords({k: (k, np.radians(globes["centred"][k].values), {"units": "rad"}) for k in ["lat", "lon"]})
colatitude = globes["nodes"].assign_coords(lat=90 - globes["nodes"].lat).rename(lat="colatitude", lon="Longitude")
count = np.arange(4000)
spiral = xr.Dataset(coords={"lat": ("cell", np.degrees(np.arcsin((count + 0.5) / 2000 - 1))), "lon": ("cell", count * 137.50776 % 360)})
for name, data in {**globes, "named": named, "radians": radians, "colatitude": colatitude, "spiral": on_globe(spiral)}.items():
    data.to_netcdf(f"{name}.nc")
    for grid in [SPHERE, CUBE]:
        reads(f"{name}.nc", grid, "2 + y", 1e-3, INTERPOLATED)
        reads(f"{name}.nc", grid, SPIN, 3.4e-3 if name == "gaussian" else 3e-3, INTERPOLATED, name={"east": "e", "north": "n"})
pacific = globe(np.arange(-30, 31, 5), np.r_[-180:-139:5, 140:180:5])
pacific.to_netcdf(refuses("pacific.nc", "outside the data", CUBE))
band = {"range": ["pi/2 - 0.4", "pi/2 + 0.4"], "cells": 4}
reads("pacific.nc", {"chart": "sphere", "axes": {"theta": band, "phi": {"range": [2.6, 3.7], "cells": 9}}}, "2 + y", 1e-3, INTERPOLATED)
refuses("pacific.nc", "lon from 140 to 220", {"chart": "sphere", "axes": {"theta": band, "phi": {"cells": 9}}})
globe(np.arange(-60, 61, 5), np.arange(0, 360, 5)).to_netcdf(refuses("no-poles.nc", "lat from -60 to 60", CUBE))
refuses("centred.nc", "entries along lat", {"chart": "torus", "cells": 4})
refuses("centred.nc", "entries along lat")
layers = globes["nodes"][["u"]] * xr.DataArray([1, 2.0], {"radius": [1, 2.0]})
layers.to_netcdf(reads("layers.nc", SHELL, "2*r + y", 1e-3, INTERPOLATED))
rising = globes["nodes"].assign(w=1 + 0 * globes["nodes"].u).rename(e="u.east", n="u.north", w="u.up", u="h")
rising.to_netcdf(reads("rising.nc4", SHELL, {"cartesian": ["x/r", "y/r + z/r", "z/r - y/r"]}, 3e-3, "depend only on lat"))
swirl = polar.assign(a=0 * polar.u, b=polar.r + 0 * polar.u)
swirl.to_netcdf(reads("swirl.cdf", RING, {"cartesian": ["-y", "x"]}, note=INTERPOLATED, name={"r": "a", "phi": "b"}))
staggered = xr.merge([globes["nodes"].e, globes["centred"].n.rename(lat="latv", lon="lonv")])
staggered.latv.attrs["units"], staggered.lonv.attrs["units"] = "degrees_north", "degrees_east"
staggered.to_netcdf(reads("staggered.nc", CUBE, SPIN, 3e-3, "latv", name={"east": "e", "north": "n"}))

table = box.to_dataframe().reset_index()
shuffled = table.sample(frac=1, random_state=1)
shuffled.to_csv(reads("index.csv"))
box.transpose().to_dataframe(["y", "x"]).to_csv(reads("multi-index.csv"))
shuffled.to_csv(reads("german.csv"), sep=";", decimal=",", encoding="cp1252", index=False)
shuffled.to_csv(reads("wide.tsv"), sep="\t", encoding="utf-16", quoting=1, index=False)
shuffled.to_csv(reads("spaces.txt"), sep=" ", decimal=",", index=False)
open(reads("printed.txt"), "w").write(table.to_string())
open(reads("printed-bare.txt"), "w").write(shuffled.to_string(index=False))
table[["u"]].to_csv(reads("in-order.csv", note="order of the cells"))
shuffled[["u"]].to_csv(refuses("out-of-order.csv", "column 1 looks like a coordinate or an index"))
gap.to_dataframe().to_csv(refuses("gap.csv", "gap.csv:7:11: .*missing"))
series.to_dataframe().to_csv(reads("series.csv", note="time 2"))
reads("series.csv", exact=f"2*({PLANE})", time=0.5)
for n, (header, options) in enumerate([
    ("x y u", {}),
    ("x,y,u", {}),
    ("x, y, u", {"delimiter": ", "}),
    ("x y u", {"delimiter": ","}),
    ("x\ty\tu", {"delimiter": "\t", "comments": ""}),
    ("u over x and y\nx [m]  y [m]  u [W m-2]", {"fmt": "%12.6f", "footer": "end"}),
]):
    np.savetxt(reads(f"savetxt-{n}.dat"), shuffled.values, header=header, **options)
np.savetxt(refuses("bare.txt", "begin the file with the names of its columns"), table.values)
globes["nodes"].to_dataframe().to_csv(reads("globe.csv", CUBE, SPIN, 3e-3, INTERPOLATED, name={"east": "e", "north": "n"}))

for order in "<>":
    for kind in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 g c8 c16 G".split():
        values = (4 * box.u.values - (40 if kind[0] != "u" else 0)).astype(order + kind)
        exact = f"4*({PLANE}) - {40 if kind[0] != 'u' else 0}"
        label = f"{'little' if order == '<' else 'big'}-{np.dtype(kind).name}"
        np.save(reads(f"{label}.npy", exact=exact), values)
        np.save(reads(f"{label}-fortran.npy", exact=exact), np.asfortranarray(values))
np.save(reads("mask.npy", exact=f"{PLANE} > 9"), box.u.values > 9)
np.save(reads("singleton.npy"), box.u.values[None, :, :, None])
np.save(refuses("complex.npy", r"entry \[0, 0\] is complex"), box.u.values + 1j)
np.save(refuses("gap.npy", r"entry \[1, 1\] is missing"), gap.u.values)
np.save(refuses("records.npy", "holds records"), table.to_records())
np.save(refuses("text.npy", "real numbers"), box.u.values.astype(str))

print(json.dumps(trials))
