// Writes small structured meshes as CGNS lays them out in HDF5.
import h5wasm from "h5wasm/node";

/** A plain list is written as whole numbers. */
export const node = (name, label, data, children = []) => ({ name, label, data, children });
export const text = (words) => Int8Array.from(Buffer.from(words));

export function bc(name, indices, { family, location, isList } = {}) {
  return node(name, "BC_t", text("BCWall"), [
    isList ? node("PointList", "IndexArray_t", indices) : node("PointRange", "IndexRange_t", indices),
    ...(family ? [node("FamilyName", "FamilyName_t", text(family))] : []),
    ...(location ? [node("GridLocation", "GridLocation_t", text(location))] : []),
  ]);
}

export function connection(name, donor, range, donorRange, translation) {
  const periodic = node("Periodic", "Periodic_t", undefined, [
    node("Translation", "DataArray_t", Float32Array.from(translation)),
  ]);
  return node(name, "GridConnectivity1to1_t", text(donor), [
    node("PointRange", "IndexRange_t", range),
    node("PointRangeDonor", "IndexRange_t", donorRange),
    node("GridConnectivityProperty", "GridConnectivityProperty_t", undefined, [periodic]),
  ]);
}

/** `at` gives a node's position from its indices, each scaled to [0, 1]. `shape` counts the planes of any `rind` too. */
export function zone(name, { shape, at }, conditions = [], connections = [], rind = undefined) {
  const [ni, nj, nk = 1] = shape;
  const positions = Array.from({ length: ni * nj * nk }, (_, n) =>
    at((n % ni) / (ni - 1), (Math.floor(n / ni) % nj) / (nj - 1), Math.floor(n / ni / nj) / (nk - 1)),
  );
  const arrays = positions[0].map((_, c) =>
    node(
      `Coordinate${"XYZ"[c]}`,
      "DataArray_t",
      Float64Array.from(positions, (position) => position[c]),
    ),
  );
  const core = shape.map((count, a) => count - (rind ? rind[2 * a] + rind[2 * a + 1] : 0));
  return node(
    name,
    "Zone_t",
    [...core, ...core.map((count) => count - 1), ...core.map(() => 0)],
    [
      node("ZoneType", "ZoneType_t", text("Structured")),
      node(
        "GridCoordinates",
        "GridCoordinates_t",
        undefined,
        rind ? [...arrays, node("Rind", "Rind_t", rind)] : arrays,
      ),
      node("ZoneBC", "ZoneBC_t", undefined, conditions),
      node("ZoneGridConnectivity", "ZoneGridConnectivity_t", undefined, connections),
    ],
  );
}

function write(parent, { name, label, data, children }) {
  const group = parent.create_group(name);
  group.create_attribute("label", label, [], "S33");
  if (data) group.create_dataset({ name: " data", data: Array.isArray(data) ? Int32Array.from(data) : data });
  for (const child of children) write(group, child);
}

export async function writeCgns(path, dimension, zones) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, "w");
  write(file, node("Base", "CGNSBase_t", [dimension, dimension], zones));
  file.close();
}
