// A link carries its case in the fragment, which a browser never sends to a server.
const PREFIX = "#case=";

export function linkTo(text: string): string {
  const binary = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
  return PREFIX + btoa(binary).replaceAll("+", "-").replaceAll("/", "_");
}

/** The case that the page's address carries, or that the server was started with. */
export async function linkedCase(): Promise<string | undefined> {
  if (location.hash === "#file") {
    const response = await fetch("case.yaml");
    if (!response.ok) throw new Error("this server was started without a case");
    return response.text();
  }
  if (!location.hash.startsWith(PREFIX)) return undefined;
  const binary = atob(location.hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  return new TextDecoder().decode(Uint8Array.from(binary, (letter) => letter.charCodeAt(0)));
}
