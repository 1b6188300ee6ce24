// CGNS in HDF5: each node is a group with the attributes `label` and `type`, and with its values in the dataset " data".
import { FluxfoldError } from "@fluxfold/errors";
import type { Group } from "h5wasm/node";
import type { CgnsNode } from "../meshes/cgns-node.js";
import { asNumbers, type Hdf5, loadHdf5, readingHdf5, valuesIn, watching } from "./hdf5.js";

function nodeOf(hdf5: Hdf5, group: Group, name: string, file: string): CgnsNode {
  const textOf = (member: Group, key: string): string => String(watching(() => member.attrs[key]?.value) ?? "");
  let members: { label: string; node: CgnsNode }[] | undefined;
  const memberOf = (key: string): NonNullable<typeof members> => {
    const member = watching(() => group.get(key));
    if (!(member instanceof hdf5.Group)) return [];
    const target = textOf(member, "type") === "LK" ? watching(() => member.get(" link")) : member;
    if (target instanceof hdf5.Group)
      return [{ label: textOf(target, "label"), node: nodeOf(hdf5, target, key, file) }];
    // The label of what lies in another file is unknown, so only the name can show that the mesh does not need it.
    if (/^(Flow)?Sol/i.test(key)) return [];
    throw new FluxfoldError(`${key} is a link to another file; copy it in with "cgnsconvert -h -f -l"`, { file });
  };
  return {
    name,
    children(label) {
      members ??= watching(() => group.keys())
        .filter((key) => !key.startsWith(" "))
        .sort()
        .flatMap(memberOf);
      return members.filter((member) => member.label === label).map(({ node }) => node);
    },
    numbers() {
      const data = watching(() => group.get(" data"));
      return asNumbers(data instanceof hdf5.Dataset ? valuesIn(data, file) : null);
    },
  };
}

export async function withCgnsFile<T>(path: string, work: (root: CgnsNode) => T): Promise<T> {
  const hdf5 = await loadHdf5();
  return readingHdf5(hdf5, path, "CGNS file", (file) => work(nodeOf(hdf5, file, "", path)));
}
