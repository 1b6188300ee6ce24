import { yamlLanguage } from "@codemirror/lang-yaml";

type SyntaxNode = ReturnType<typeof yamlLanguage.parser.parse>["topNode"];

/** Where the value of a constant stands in a case's text. */
export function placeOfConstant(text: string, name: string): { from: number; to: number } | undefined {
  const entryOf = (map: SyntaxNode | null | undefined, fits: (key: string) => boolean): SyntaxNode | null | undefined =>
    map
      ?.getChildren("Pair")
      .find(({ firstChild: key }) => key && fits(text.slice(key.from, key.to).replace(/["']/g, "")))?.lastChild;
  const document = yamlLanguage.parser.parse(text).topNode.getChild("Document");
  const top = document?.getChild("BlockMapping") ?? document?.getChild("FlowMapping");
  const constants = entryOf(top, (key) => key.toLowerCase() === "constants");
  const value = entryOf(constants, (key) => key === name);
  return value ? { from: value.from, to: value.to } : undefined;
}
