// The names that the package's entries export, with their declarations and comments, as TypeScript sees them.
import { resolve } from "node:path";
import { API, SignatureKind, SymbolFlags } from "typescript/sync";

const CONFIG = "packages/api/tsconfig.types.json";
/** TypeFormatFlags.NoTruncation | UseAliasDefinedOutsideCurrentScope. */
const IN_FULL = 1 | (1 << 14);

const ENTRIES = {
  fluxfold: "index",
  "fluxfold/browser": "browser",
  "fluxfold/conformance": "conformance",
  "fluxfold/stencils": "stencils",
};

const oneLine = (text) => text.replace(/\s+/g, " ").trim();
/** Leaves out what the checker adds to a declaration: default type arguments, and the `undefined` of optional parts. */
const tidy = (text) =>
  text
    .replaceAll("<ArrayBufferLike>", "")
    .replace(/ \| undefined(?=[;,)])/g, "")
    .replaceAll("; }", " }");
const nodeOf = (symbol) => symbol.declarations[0].resolve();
const fileOf = (symbol) => nodeOf(symbol).getSourceFile().fileName;

class Reader {
  constructor({ checker, program }) {
    this.checker = checker;
    this.program = program;
  }

  /** The symbol that a name's comment stands on. That of `const { a } = runtime` is the runtime's method. */
  origin(symbol) {
    const { checker } = this;
    const own = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const method = own.flags & SymbolFlags.Variable && checker.getTypeOfSymbol(own).getSymbol();
    return method && method.flags & SymbolFlags.Method ? method : own;
  }

  isPublic(member) {
    if (member.declarations.length === 0 || /^[#_]/.test(member.name) || fileOf(member).includes("node_modules"))
      return false;
    const isInternal = this.checker.getJsDocTagsOfSymbol(member).some(({ name }) => name === "internal");
    return !isInternal && !/^(private|protected)\b/.test(nodeOf(member).getText());
  }

  /** A value's type, or one line for each way to call it. */
  signaturesOf(symbol, name) {
    const { checker } = this;
    const type = checker.getNonMissingTypeOfSymbol(symbol);
    const calls = checker.getSignaturesOfType(type, SignatureKind.Call);
    if (calls.length > 0) return calls.map((call) => name + tidy(checker.signatureToString(call, undefined, IN_FULL)));
    const text = tidy(checker.typeToString(type, undefined, IN_FULL));
    return [
      symbol.flags & SymbolFlags.Optional ? `${name}?: ${text.replace(/ \| undefined$/, "")}` : `${name}: ${text}`,
    ];
  }

  sentenceOf(symbol) {
    return oneLine(this.checker.getDocumentationCommentOfSymbol(symbol));
  }

  membersOf(symbol) {
    const { checker } = this;
    return checker
      .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
      .filter((member) => this.isPublic(member))
      .map((member) => ({
        name: member.name,
        signatures: this.signaturesOf(member, member.name),
        sentence: this.sentenceOf(member),
        owner: checker.getParentOfSymbol(member)?.name,
      }));
  }

  describe(exported) {
    const { name } = exported;
    const symbol = this.origin(exported);
    const common = { name, sentence: this.sentenceOf(symbol), file: fileOf(symbol) };
    if (symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface))
      return { ...common, signatures: [], members: this.membersOf(symbol) };
    if (!(symbol.flags & SymbolFlags.TypeAlias)) return { ...common, signatures: this.signaturesOf(symbol, name) };
    const text = nodeOf(symbol)
      .getText()
      .replace(/\/\*\*.*?\*\//gs, "");
    return {
      ...common,
      signatures: [
        oneLine(text)
          .replace(/^export |;$/g, "")
          .replace("= | ", "= "),
      ],
    };
  }

  exportsOf(file) {
    const { checker, program } = this;
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    return checker.getExportsOfModule(module).map((symbol) => this.describe(symbol));
  }
}

/** For each entry, its names, each as `{name, signatures, sentence, file, members}`. Only classes and interfaces have members. */
export function publicNames(root) {
  const api = new API({ cwd: root });
  try {
    const config = resolve(root, CONFIG);
    const reader = new Reader(api.createSnapshot({ openProjects: [config] }).getConfiguredProject(config));
    const namesOf = (file) => reader.exportsOf(resolve(root, `packages/api/src/${file}.ts`));
    return Object.fromEntries(Object.entries(ENTRIES).map(([entry, file]) => [entry, namesOf(file)]));
  } finally {
    api.close();
  }
}
