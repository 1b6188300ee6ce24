// The text of docs/reference.md.

/** The topics of the main entry, by the package that declares a name. The first that fits is taken. */
const TOPICS = [
  ["Runs, cases and files", /\/(api|runtime|io)\//],
  ["Charts and grids", /\/(geometry|mesh)\//],
  ["Fields and operators", /\/operators\//],
  ["Equations and solvers", /\/solvers\//],
  ["Conservation laws", /\/models\//],
  ["Plugins, errors and limits", /./],
];

const INTRODUCTION = `# Reference

Every name that the library exports, with its declaration. For a first program, see [the library](library.md).
\`npm run docs:reference\` writes this page from the comments in the source.`;

const byName = (a, b) => a.name.localeCompare(b.name, "en");
const codeOf = ({ signatures }) => signatures.map((text) => `\`${text.replaceAll("`", "'")}\``).join("<br>");
const rowOf = (item) => `| ${[codeOf(item), item.sentence].map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;

function tableOf(heading, items) {
  return items.length === 0 ? [] : [[`| ${heading} | meaning |`, "| --- | --- |", ...items.map(rowOf)].join("\n")];
}

/** A class or an interface. Members that it has from another public type are left to that one. */
function typeOf({ name, sentence, members }, known) {
  const isInherited = ({ owner }) => owner !== name && known.has(owner);
  const bases = new Set(members.filter(isInherited).map(({ owner }) => `[${owner}](#${owner.toLowerCase()})`));
  const inherited = bases.size > 0 ? ` It has the members of ${[...bases].join(" and ")}.` : "";
  const own = members.filter((member) => !isInherited(member));
  return [`### ${name}`, sentence + inherited, ...tableOf("member", own)];
}

/** Functions and plain types in one table, and then the classes and interfaces. */
function sectionOf(title, names, known) {
  const sorted = names.toSorted(byName);
  const plain = sorted.filter(({ members }) => !members);
  const types = sorted.filter(({ members }) => members).flatMap((item) => typeOf(item, known));
  return [`## ${title}`, ...tableOf("name", plain), ...types];
}

export function referencePage({ fluxfold, "fluxfold/browser": browser, ...others }) {
  const topicOf = ({ file }) => TOPICS.find(([, pattern]) => pattern.test(file.replace(/.*\/packages\//, "/")))[0];
  const topics = TOPICS.map(([title]) => [title, fluxfold.filter((item) => topicOf(item) === title)]);
  const sections = [...topics, ...Object.entries(others).map(([entry, names]) => [`The entry ${entry}`, names])];
  const known = new Set(sections.flatMap(([, names]) => names.map(({ name }) => name)));
  const link = (title) => `- [${title}](#${title.toLowerCase().replace(/[,/]/g, "").replaceAll(" ", "-")})`;
  const nodeOnly = fluxfold.filter(({ name }) => !browser.some((item) => item.name === name)).toSorted(byName);
  return `${[
    INTRODUCTION,
    sections.map(([title]) => link(title)).join("\n"),
    `The entry \`fluxfold/browser\` has all of \`fluxfold\` but ${nodeOnly.map(({ name }) => `\`${name}\``).join(", ")}.`,
    ...sections.flatMap(([title, names]) => sectionOf(title, names, known)),
  ].join("\n\n")}\n`;
}
