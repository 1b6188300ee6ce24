// The licences of other people's packages, which ask that their notices go with every copy.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const RULE = `\n\n${"-".repeat(80)}\n\n`;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|copyright|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but it has no licence file to pass on`);
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The notices of the packages that some source files belong to. */
export function licenceNotices(sources) {
  const folders = new Set([...sources].flatMap((source) => PACKAGE_FOLDER.exec(source)?.[0] ?? []));
  const notices = [...folders].map(noticeOf).sort();
  return `${["Fluxfold holds code from these packages, under these licences.", ...notices].join(RULE)}\n`;
}
