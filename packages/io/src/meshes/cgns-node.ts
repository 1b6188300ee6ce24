/** A node of a CGNS file's tree. */
export interface CgnsNode {
  readonly name: string;
  /** Its children with a label such as `Zone_t`, in the order of their names, as the CGNS library numbers zones. */
  children(label: string): CgnsNode[];
  /** Its data, with the first index varying fastest. */
  numbers(): Float64Array;
}

/** The text that a node holds. */
export const textIn = (node: CgnsNode): string =>
  new TextDecoder().decode(Uint8Array.from(node.numbers())).split("\0")[0].trim();

/** The text of the first child with a label, if there is one. */
export const textOfChild = (parent: CgnsNode, label: string): string | undefined =>
  parent.children(label).map(textIn)[0];

export const childNamed = (parent: CgnsNode, label: string, name: string): CgnsNode | undefined =>
  parent.children(label).find((child) => child.name === name);
