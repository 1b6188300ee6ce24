import { FluxfoldError, LIMITS, type Path, type Place } from "@fluxfold/errors";
import { decodeText, placeIn } from "@fluxfold/io";
import { type Document, isAlias, isMap, isNode, isPair, isScalar, isSeq, type Node, parseDocument, visit } from "yaml";

const MOST_NESTING = 32;
/** The sections that hold no names of the user's, so that letter case never matters in them. */
const PLAIN_SECTIONS = ["time", "output", "solver", "scheme", "modes"];

const excess = (text: string): number => text.split("(").length - text.split(")").length;

/** Whether a text is a list in round brackets, as (0, 1) is and (atan2(y, x)) is not. */
function isTuple(text: string): boolean {
  if (!text.startsWith("(") || !text.endsWith(")")) return false;
  return [...text.matchAll(/,/g)].some(({ index }) => excess(text.slice(0, index)) === 1);
}

function depthOf(value: unknown, room: number): number {
  if (typeof value !== "object" || value === null) return 0;
  let deepest = 0;
  for (const item of Object.values(value)) if (deepest < room) deepest = Math.max(deepest, depthOf(item, room - 1));
  return 1 + deepest;
}

/** A YAML or JSON file, which knows the line and column of each of its entries. */
export class CaseSource {
  readonly text: string;
  readonly data: unknown;

  private readonly document: Document;
  private readonly overrides: { path: Path; text: string }[] = [];

  constructor(
    content: string | Uint8Array,
    readonly file: string,
    settings: readonly string[] = [],
  ) {
    if (content.length > LIMITS.caseBytes)
      throw new FluxfoldError(`the file has ${content.length} bytes; the limit is ${LIMITS.caseBytes}`, { file });
    this.text = decodeText(content, file);
    this.document = this.parse();
    this.refuseSplitFormulas();
    this.data = this.toData();
    for (const setting of settings) this.override(setting);
  }

  private placeAt(offset: number): Place {
    return placeIn(this.text, offset, this.file);
  }

  private parse(): Document {
    let depth = 0;
    for (const match of this.text.matchAll(/[[{]|[\]}]|^[ \t]*(?:[-?] +){200}/gm)) {
      depth = match[0].length > 1 ? Number.POSITIVE_INFINITY : Math.max(depth + ("[{".includes(match[0]) ? 1 : -1), 0);
      if (depth > LIMITS.nesting)
        throw new FluxfoldError(`the file is nested more than ${LIMITS.nesting} deep`, this.placeAt(match.index));
    }
    const document = parseDocument(this.text, { prettyErrors: false, merge: true, logLevel: "silent" });
    const [fault] = [...document.errors, ...document.warnings];
    if (!fault) return document;
    const advice = {
      TAB_AS_INDENT: "indent with spaces, not tabs",
      DUPLICATE_KEY: "this key is given twice",
      MULTIPLE_DOCS: "a file holds one case",
    }[fault.code as string];
    throw new FluxfoldError(`not valid YAML: ${advice ?? fault.message}`, this.placeAt(fault.pos[0]));
  }

  /** In brackets or braces, YAML ends an unquoted value at any comma, even one between a function's arguments. */
  private refuseSplitFormulas(): void {
    visit(this.document, {
      Collection: (_, collection) => {
        if (!collection.flow) return;
        const scalars = collection.items
          .flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]))
          .filter(isScalar)
          .filter(({ type }) => type === "PLAIN");
        const first = scalars.findIndex(({ value }) => excess(String(value)) > 0);
        let open = 0;
        for (const { value, range } of first < 0 ? [] : scalars.slice(first)) {
          open += excess(String(value));
          if (open > 0) continue;
          const start = scalars[first].range?.[0] ?? 0;
          const formula = this.text.slice(start, range?.[1]);
          const reason = isTuple(formula)
            ? `a list takes square brackets; write [${formula.slice(1, -1)}]`
            : `YAML splits this formula at its comma; put it in quotes: "${formula}"`;
          throw new FluxfoldError(reason, this.placeAt(start));
        }
      },
    });
  }

  private toData(): unknown {
    let data: unknown;
    try {
      data = this.document.toJS({ maxAliasCount: LIMITS.aliases });
    } catch (error) {
      let start = 0;
      visit(this.document, {
        Alias(_, alias) {
          start = alias.range?.[0] ?? 0;
          return visit.BREAK;
        },
      });
      const { message } = error as Error;
      throw new FluxfoldError(
        /excessive/i.test(message)
          ? `aliases repeat a value more than ${LIMITS.aliases} times`
          : `not valid YAML: ${message}`,
        this.placeAt(start),
      );
    }
    if (depthOf(data, MOST_NESTING) > MOST_NESTING)
      throw new FluxfoldError(`entries are nested more than ${MOST_NESTING} deep, or hold themselves`, this.placeAt(0));
    // The copy parts what aliases share, so that an override changes one entry only.
    const copy = (value: unknown): unknown =>
      Array.isArray(value)
        ? value.map(copy)
        : typeof value === "object" && value
          ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]))
          : value;
    return copy(data);
  }

  /** Applies `key.key=value`. The value is YAML, and `null` removes the entry. */
  private override(setting: string): void {
    const file = `--set ${setting}`;
    const [, keys, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!keys) throw new FluxfoldError("write key=value, as in time.end=2", { file });
    const path = keys.trim().split(".");
    const { data: value } = new CaseSource(text, file);
    let parent = this.data as Record<string, unknown>;
    for (const [i, given] of path.entries()) {
      if (
        typeof parent !== "object" ||
        parent === null ||
        given === "__proto__" ||
        (Array.isArray(parent) && !(Number(given) in parent))
      ) {
        throw new FluxfoldError(`${path.slice(0, i).join(".") || "the case"} has no entry ${given}`, { file });
      }
      const isOwnName = i > 0 && !PLAIN_SECTIONS.includes(path[0].toLowerCase());
      const key =
        Object.hasOwn(parent, given) || isOwnName
          ? given
          : (Object.keys(parent).find((own) => own.toLowerCase() === given.toLowerCase()) ?? given);
      if (i < path.length - 1 && !Object.hasOwn(parent, key)) parent[key] = {};
      if (i < path.length - 1) parent = parent[key] as Record<string, unknown>;
      else if (value === null) delete parent[key];
      else parent[key] = value;
    }
    this.overrides.push({ path, text: file });
  }

  /** The offset of the entry at a path, or of the nearest one above it; and within a formula, of one character. */
  private offsetOf(path: Path, within?: number): number {
    let [node, offset]: [unknown, number] = [this.document.contents, 0];
    for (const key of path) {
      const parent: unknown = isAlias(node) ? node.resolve(this.document) : node;
      const pairs = isMap(parent) ? parent.items : [];
      const spelt = (name: unknown): string => String(isScalar(name) ? name.value : name);
      const pair =
        pairs.find((item) => spelt(item.key) === key) ??
        pairs.find((item) => spelt(item.key).toLowerCase() === String(key).toLowerCase());
      const start = (pair ? pair.key : isSeq(parent) ? parent.items[Number(key)] : undefined) as Node | undefined;
      if (!isNode(start)) return offset;
      node = pair ? pair.value : start;
      offset = start.range?.[0] ?? offset;
    }
    if (!isScalar(node) || !node.range || within === undefined) return offset;
    // Folding and quoting change only white space and the first characters, so count the other characters up to the place.
    const value = String(node.value);
    const raw = this.text.slice(node.range[0], node.range[1]);
    const opening = node.type === "PLAIN" ? 0 : node.type?.startsWith("QUOTE") ? 1 : raw.indexOf("\n");
    const marks = [...raw.slice(opening).matchAll(/\S/g)];
    return (
      node.range[0] +
      opening +
      (marks[value.slice(0, within).replace(/\s/g, "").length]?.index ?? raw.trimEnd().length - opening)
    );
  }

  /** Gives one of our errors the file, line and column that its path leads to. `prefix` is the path of this file's root. */
  locate(error: unknown, prefix: Path = []): unknown {
    if (!(error instanceof FluxfoldError) || error.place.file) return error;
    const { path, offset } = error.place;
    if (prefix.some((key, i) => path?.[i] !== key)) return error;
    if (!path) return error.amended(error.reason, { file: this.file });
    const own = path.slice(prefix.length);
    const override = this.overrides.findLast((entry) =>
      entry.path.every((key, i) => String(own[i] ?? (i > 1 ? key : "")) === key),
    );
    return error.amended(error.reason, {
      path: own,
      side: error.place.side,
      ...(override ? { file: override.text } : this.placeAt(this.offsetOf(own, offset))),
    });
  }
}
