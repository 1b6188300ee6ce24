"""Writes files by the CF conventions, with maps from PROJ and dates from cftime, and prints what reading each must give."""
import json

import cftime
import netCDF4
import numpy as np
import pyproj

from trials import BOX, CUBE, PLANE, SPIN, reads, refuses, trials


def write(file, form="NETCDF4", **variables):
    """Each variable is (dimensions, values, attributes)."""
    with netCDF4.Dataset(file, "w", format=form) as data:
        for name, (dimensions, values, attributes) in variables.items():
            values = np.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape):
                if dimension not in data.dimensions:
                    data.createDimension(dimension, size)
            variable = data.createVariable(name, str if values.dtype.kind == "U" else values.dtype, dimensions.split())
            variable[...] = values
            variable.setncatts(attributes)
    return file


def patch(lat, lon, half=2):
    """A part of the unit sphere round a point."""
    theta = np.radians([max(90 - lat - half, 0), min(90 - lat + half, 180)]).tolist()
    phi = np.radians([lon - half, lon + half]).tolist()
    return {"chart": "sphere", "cells": 4, "axes": {"theta": {"range": theta}, "phi": {"range": phi}}}


def position(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


TILTED = "6 + x + 2*y + 3*z"
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}


def tilted(lat, lon):
    x, y, z = position(lat, lon)
    return 6 + x + 2 * y + 3 * z


# Maps

ELLIPSOID = {"semi_major_axis": 6378137.0, "inverse_flattening": 298.257223563}
ORIGIN = {"latitude_of_projection_origin": 40.0, "longitude_of_projection_origin": -100.0}
CONE = {"latitude_of_projection_origin": 35.0, "longitude_of_central_meridian": -90.0, "standard_parallel": [30.0, 50.0]}
SATELLITE = {**ORIGIN, "latitude_of_projection_origin": 0.0, "perspective_point_height": 35786023.0}
MAPS = [
    ("albers_conical_equal_area", CONE, 45, -110),
    ("azimuthal_equidistant", ORIGIN, 50, -80),
    ("geostationary", {**SATELLITE, "sweep_angle_axis": "x"}, 30, -70),
    ("geostationary", {**SATELLITE, "fixed_angle_axis": "x"}, -30, -120),
    ("lambert_azimuthal_equal_area", ORIGIN, 50, -80),
    ("lambert_azimuthal_equal_area", {**ORIGIN, "latitude_of_projection_origin": -90.0}, -70, 30),
    ("lambert_conformal_conic", CONE, 45, -110),
    ("lambert_conformal_conic", {**CONE, "standard_parallel": -35.0, "latitude_of_projection_origin": -35.0}, -40, -70),
    ("lambert_cylindrical_equal_area", {"longitude_of_central_meridian": 10.0, "standard_parallel": 30.0}, 45, 100),
    ("mercator", {"longitude_of_projection_origin": 170.0, "standard_parallel": 20.0}, -25, 181),
    ("mercator", {"longitude_of_projection_origin": 10.0, "scale_factor_at_projection_origin": 0.9}, 25, 30),
    ("orthographic", ORIGIN, 50, -80),
    ("sinusoidal", {"longitude_of_projection_origin": 10.0}, 35, 40),
    ("stereographic", {**ORIGIN, "scale_factor_at_projection_origin": 0.95}, 50, -80),
    (
        "transverse_mercator",
        {"latitude_of_projection_origin": 49.0, "longitude_of_central_meridian": -2.0, "scale_factor_at_central_meridian": 0.9996},
        55,
        1,
    ),
]
for pole in (90.0, -90.0):
    for scale in ({"standard_parallel": pole * 7 / 9}, {"scale_factor_at_projection_origin": 0.994}):
        polar = {"latitude_of_projection_origin": pole, "straight_vertical_longitude_from_pole": -45.0, **scale}
        MAPS.append(("polar_stereographic", polar, pole * 88 / 90, 60))
for meridian in (0.0, 25.0):
    pole = {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0, "north_pole_grid_longitude": meridian}
    MAPS.append(("rotated_latitude_longitude", pole, 65, 45))


def on_map(attributes, lat, lon):
    """A lattice round a point of a map, with a scalar, and the parts along its axes of a wind that turns about x."""
    crs = pyproj.CRS.from_cf(attributes)
    is_rotated = attributes["grid_mapping_name"].startswith("rotated")
    to_map = pyproj.Transformer.from_crs(crs.source_crs if is_rotated else crs.geodetic_crs, crs, always_xy=True)
    half = 6 if is_rotated else 6e5
    x, y = (middle + np.linspace(-half, half, 41) for middle in to_map.transform(lon, lat))

    def angles(dx=0, dy=0):
        return to_map.transform(*np.meshgrid(x + dx * half, y + dy * half), direction="INVERSE")[::-1]

    here = position(*angles())
    axes = np.array([position(*angles(*step)) - position(*angles(*-step)) for step in 1e-3 * np.eye(2)])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    wind = np.array([0 * here[0], here[2], -here[1]])
    gram, along = np.einsum("aiyx,biyx->yxab", axes, axes), np.einsum("aiyx,iyx->yxa", axes, wind)
    parts = np.linalg.solve(gram, along[..., None])[..., 0]
    height = attributes.get("perspective_point_height")
    unit, units = (1, "degrees") if is_rotated else (height, "rad") if height else (1000, "km")
    names = ["grid_longitude", "grid_latitude"] if is_rotated else [f"projection_{a}_coordinate" for a in "xy"]
    in_units = {key: attributes[key] / unit for key in ("false_easting", "false_northing") if key in attributes}
    mapped = {"grid_mapping": "crs"}
    return angles(), {
        "x": ("x", x / unit, {"standard_name": names[0], "units": units}),
        "y": ("y", y / unit, {"standard_name": names[1], "units": units}),
        "crs": ("", np.array(b"", "S1"), {**attributes, **in_units}),
        "u": ("y x", tilted(*angles()), mapped),
        "a": ("y x", parts[..., 0], {**mapped, "standard_name": "x_wind"}),
        "b": ("y x", parts[..., 1], {**mapped, "standard_name": "y_wind"}),
    }


# Linear interpolation in steps of h = 0.005 is good to h^2/4 of the second derivative. A wrong figure of the Earth shows.
BOUND = 3e-5
for n, (name, parameters, lat, lon) in enumerate(MAPS):
    for figure, earth in {"sphere": {"earth_radius": 6371229.0}, "ellipsoid": ELLIPSOID}.items():
        shift = {} if name.startswith("rotated") else {"false_easting": 4e5, "false_northing": -1e5}
        _, variables = on_map({"grid_mapping_name": name, **parameters, **earth, **shift}, lat, lon)
        file = write(f"{name}-{n}-{figure}.nc", "NETCDF3_CLASSIC", **variables)
        if (name, figure) == ("orthographic", "ellipsoid"):
            refuses(file, "orthographic cannot be placed", patch(lat, lon))
            continue
        reads(file, patch(lat, lon), TILTED, BOUND, name)
        reads(file, patch(lat, lon), SPIN, 2 * BOUND, "turned", name={"east": "a", "north": "b"})

CONIC = {"grid_mapping_name": "lambert_conformal_conic", **CONE, **ELLIPSOID}
(lat, lon), conic = on_map(CONIC, 45, -110)
THERE = patch(45, -110)
angles = {"lat": ("y x", lat, NORTH), "lon": ("y x", lon, EAST)}


def with_map(file, attributes, **more):
    return write(file, **{**conic, "crs": ("", 0, attributes), **more})


reads(with_map("conic.nc", CONIC), THERE, SPIN, 2 * BOUND, "turned", name={"x": "a", "y": "b"})
refuses("conic.nc", "outside the data", patch(-45, 70))
reads(with_map("wkt.nc", {"spatial_ref": pyproj.CRS.from_cf(CONIC).to_wkt("WKT1_GDAL")}), THERE, TILTED, BOUND, "crs_wkt")
extended = ("y x", conic["u"][1], {"grid_mapping": "crs: x y", "coordinates": "lat lon"})
reads(with_map("extended.nc", CONIC, u=extended, **angles), THERE, TILTED, BOUND, "lambert_conformal_conic")
wrong = {**CONIC, "longitude_of_central_meridian": -89.0}
reads(with_map("wrong-map.nc", wrong, **angles), THERE, TILTED, BOUND, "scattered")
refuses("wrong-map.nc", "a points along the file's own grid", THERE, name={"east": "a", "north": "b"})
reads(with_map("healpix-angles.nc", {"grid_mapping_name": "healpix"}, **angles), THERE, TILTED, BOUND, "scattered")
refuses(with_map("healpix.nc", {"grid_mapping_name": "healpix"}), "healpix cannot be placed", THERE)
refuses(with_map("bare.nc", {"grid_mapping_name": "mercator"}), "lacks longitude_of_projection_origin", THERE)
refuses(with_map("unmapped.nc", CONIC, u=("y x", conic["u"][1], {})), "no grid_mapping says", THERE)

# Coordinates that a variable names

lon, lat = np.meshgrid(np.arange(-116, -104, 0.25), np.arange(40, 50, 0.25))
moved = {"TLAT": lat, "TLONG": lon, "ULAT": lat + 0.125, "ULONG": lon, "VLAT": lat, "VLONG": lon + 0.125}
staggered = {name: ("j i", values, NORTH if "LAT" in name else EAST) for name, values in moved.items()}
staggered["u"] = ("j i", tilted(lat + 0.125, lon), {"coordinates": "ULONG ULAT"})
staggered["e"] = ("j i", np.sin(np.radians(lat + 0.125)) * np.cos(np.radians(lon)), {"coordinates": "ULONG ULAT"})
staggered["n"] = ("j i", -np.sin(np.radians(lon + 0.125)), {"coordinates": "VLONG VLAT"})
reads(write("arakawa.nc", **staggered), THERE, TILTED, BOUND, "ULAT")
reads("arakawa.nc", THERE, SPIN, BOUND, "VLAT", name={"east": "e", "north": "n"})
lost = {name: staggered[name] for name in ("TLAT", "TLONG", "u")}
refuses(write("lost-coordinates.nc", **lost), "no coordinate says where", THERE)

skewed = lat + 0.1 * (lon + 110)
for along in ("scan", "time"):
    swath = {
        "time": (along, np.arange(len(lat)) * 2.0, {"units": "seconds since 2020-01-01"}),
        "lat": (f"{along} pixel", skewed, NORTH),
        "lon": (f"{along} pixel", lon, EAST),
        "u": (f"{along} pixel", tilted(skewed, lon), {"coordinates": "time lat lon"}),
    }
    reads(write(f"swath-{along}.nc", **swath), THERE, TILTED, BOUND, "scattered")

lats, lons = np.arange(-90, 91, 5.0), np.arange(0, 360, 5.0)
world = tilted(*np.meshgrid(lats, lons, indexing="ij"))
for units, sense in [("degrees", 1), ("degree", 1), ("degreesN", 1), ("degrees_south", -1)]:
    write(f"{units}.nc", lat=("lat", sense * lats, {"units": units}), lon=("lon", lons, {"units": "degrees"}), u=("lat lon", world, {}))
    reads(f"{units}.nc", CUBE, TILTED, 2e-3, "interpolated")

# Vertical coordinates

depths = np.array([0.0, 10, 50, 100])
for name, attributes in [("depth", {"positive": "DOWN"}), ("z", {"positive": "down"}), ("lev", {"standard_name": "depth"})]:
    file = write(f"by-{name}.nc", **{name: (name, depths, {"units": "m", **attributes}), "u": (name, 20 - depths / 10, {})})
    for ends, exact in [([-100, 0], "20 + z/10"), ([0, 100], "20 - z/10")]:
        axes = {"x": {"range": [0, 1]}, "y": {"range": [0, 1]}, "z": {"range": ends}}
        reads(file, {"chart": "cartesian", "cells": 3, "axes": axes}, exact, note="counts downward")
    refuses(file, f"select: {{{name}: ", CUBE)

COLUMN = {"chart": "cartesian", "axes": {"x": "symmetric", "y": "symmetric", "z": {"range": [-100, 0], "cells": 3}}}
SECTION = {**COLUMN, "axes": {**COLUMN["axes"], "x": {"range": [0, 1], "cells": 2}}}
write("bare-depth.nc", depth=("depth", [0.0, 100], {"units": "m"}), u=("depth", [20.0, 10], {}))
reads("bare-depth.nc", SECTION, "20 + z/10", note="counts downward")
refuses("bare-depth.nc", "only for z, as in a section with y: symmetric")
for file, grid, exact, note, text in [
    ("cast.csv", COLUMN, "20 + z/10", "counts downward", "Depth (m),u\n0,20\n50,15\n100,10"),
    ("mast.csv", SECTION, "20 + z/10", "only on height", "height,u\n0,20\n-100,10"),
    ("casts.csv", SECTION, "x + z/10", "counts downward", "x,depth,u\n0,0,0\n0,100,-10\n1,0,1\n1,100,-9"),
    ("sea-bed.csv", SECTION, "x", "only on x", "x,depth,u\n0,30,0\n1,70,1"),
]:
    with open(file, "w") as table:
        table.write(text)
    reads(file, grid, exact, note=note)

for units, end in [("mm", 3000.0), ("km", 0.003)]:
    write(f"in-{units}.nc", x=("x", [0.0, end], {"units": units}), u=("x", [0.0, end], {}))
reads("in-mm.nc", exact="x", note="x is not converted, so the grid is taken to be in mm too")
refuses("in-km.nc", "outside the data .* the grid is taken to be in km too")

# Choices, dates and gaps

x, y = np.linspace(0, 3, 7), np.linspace(0, 2, 5)
plane = {"x": ("x", x, {}), "y": ("y", y, {})}
sheet = x + 10 * y[:, None]
for form in ("NETCDF4", "NETCDF3_CLASSIC"):
    labels = netCDF4.stringtochar(np.array(["warm", "cold"], "S6"))
    factors = np.array([1.0, 2, 3])[:, None, None] * np.array([1.0, 5])[:, None] * np.array([1.0, 7])
    chosen = {
        **plane,
        "level": ("level", np.float32([850, 500.1, 0.3]), {"units": "hPa"}),
        "run": ("member letter", labels, {}),
        "time": ("time", [0.0, 1], {"units": "days since 2020-01-01"}),
        "u": ("level member time y x", factors[..., None, None] * sheet, {}),
        "w": ("y time x member level", (factors[..., None, None] * sheet).transpose(3, 2, 4, 1, 0), {}),
    }
    file = write(f"{form}-choices.nc", form, **chosen)
    for name in "uw":
        reads(file, exact=f"70*({PLANE})", note="latest", name=name, select={"level": 500.1, "member": 1})
        reads(file, exact=f"15*({PLANE})", note="linearly", name=name, select={"LEVEL": 0.3, "run": "cold", "time": "2020-01-01"})
    refuses(file, r"no level 400; it has 850, 500.1\d*, 0.3\d* \(hPa\)", select={"level": 400})
    refuses(file, "no time 2020-01-03; it has 2020-01-01, 2020-01-02$", select={"time": "2020-01-03"})
    refuses(file, 'did you mean "level"', select={"levels": 850})
    refuses(file, "no run hot; it has warm, cold", select={"run": "hot"})
    refuses(file, "2 entries along member", select={"level": 850})
named = {**plane, "site": ("site", ["one", "two"], {}), "u": ("site y x", [sheet, 2 * sheet], {})}
reads(write("strings.nc", **named), exact=f"2*({PLANE})", note="linearly", select={"site": "two"})

for calendar in ("standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"):
    units = "hours since 1500-02-28 06:00:00"
    middle = cftime.date2num(cftime.datetime(2020, 3, 1, 18, calendar=calendar), units)
    clock = ("time", middle + np.array([-30.0, 10]), {"units": units, "calendar": calendar})
    write(f"{calendar}.nc", time=clock, u=("time", [0.0, 40], {}))
    reads(f"{calendar}.nc", exact=30, note=r"times \d+ \(2020-0[23]-\d\dT12:00\) and \d+ \(2020-03-02T04:00\)", time="2020-03-01T18:00")
refuses("noleap.nc", "no day 2020-02-29", time="2020-02-29")
refuses("noleap.nc", r"no time \d+ \(2021-01-01\); its times are .*hours since .*: 2020-02-28T12:00 to 2020-03-02T04:00", time="2021-01-01")

unix = ("time", 1.7e9 + np.arange(3.0), {"units": "seconds since 1970-01-01"})
write("each-second.nc", time=unix, u=("time", [0.0, 10, 20], {}))
reads("each-second.nc", exact=15, note="between the times", time="2023-11-14T22:13:21.5")
refuses("each-second.nc", "no time 1700000003", time=1700000003)

forecast = {
    "time": ("", 0.0, {"units": "days since 2020-01-01", "standard_name": "forecast_reference_time"}),
    "step": ("step", [0.0, 6, 12], {"units": "hours", "standard_name": "forecast_period"}),
    "valid_time": ("step", [0.0, 0.25, 0.5], {"units": "days since 2020-01-01", "standard_name": "time"}),
    "u": ("step", [0.0, 10, 20], {"coordinates": "time valid_time"}),
}
reads(write("forecast.nc", **forecast), exact=15, note="between the times", time="2020-01-01T09:00")
reads("forecast.nc", exact=10, note="everywhere", select={"step": 6})

coast = np.where(x > 1.6, np.nan, sheet)
write("coast.nc", **plane, u=("y x", coast, {}))
refuses("coast.nc", "u is missing at .* write fill")
reads("coast.nc", exact="min(x, 1.5) + 10*y", note="filled with the nearest", fill="nearest")
reads("coast.nc", exact=f"where(x < 1.5, {PLANE}, where(x < 2, (1.5 + 10*y - 4)/2, -4))", note="filled with -4", fill=-4)
reads("coast.nc", {**BOX, "axes": {**BOX["axes"], "x": {"range": [0, 1], "cells": 2}}}, note="points in x, y$", fill=-4)
refuses("coast.nc", "nearest or a number", fill="linear")

# Land begins at x = 2. The last cell of the sea, at 1.6875, takes 3/8 of its value from there.
write("sea.nc", **plane, u=("y x", coast, {}), land=("y x", np.isnan(coast).astype("i1"), {}))
FINE = {**BOX, "axes": {**BOX["axes"], "x": {"range": [0, 3], "cells": 8}}}
reads("sea.nc", {**FINE, "without": {"land": {"file": "sea.nc"}}}, "min(x, 1.5) + 10*y", note="filled with the nearest")
refuses("sea.nc", "u is missing at x = 2,", {**FINE, "without": {"land": "x > 2.3"}})

print(json.dumps(trials))
