// The link that carries a project: `#v1.` and then its JSON, in UTF-8, zlib and base64url.
//
// People keep links, so every later release must read this. A new format takes a new number.

import { type Project, readProject } from "./project";

const VERSION = 1;

/** The most bytes of JSON. A short link could otherwise expand until the page has no memory. */
const LARGEST = 8 << 20;

const TOO_LARGE = "The text is too large for a link, which holds up to 8 MiB.";

/** The part of the link from its `#` on. */
export async function toFragment(project: Project): Promise<string> {
  const json = new Blob([JSON.stringify(project)]);
  if (json.size > LARGEST) throw new RangeError(TOO_LARGE);
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = Array.from(new Uint8Array(await packed.arrayBuffer()), (it) =>
    String.fromCharCode(it),
  );
  const base64 = btoa(bytes.join(""));
  return `#v${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The project in a link. It rejects with a message for the user. */
export async function fromFragment(fragment: string): Promise<Project> {
  const [, version, payload = ""] = /^#v(\d+)\.(.*)$/.exec(fragment) ?? [];
  if (Number(version) > VERSION) {
    throw new Error("This link was made by a newer playground, and cannot be opened here.");
  }
  try {
    return readProject(JSON.parse(await unpack(payload)));
  } catch (cause) {
    const isLarge = cause instanceof RangeError;
    throw new Error(isLarge ? TOO_LARGE : "This link is damaged. It may have been cut short.", {
      cause,
    });
  }
}

async function unpack(payload: string): Promise<string> {
  const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (it) => it.charCodeAt(0))]);
  const reader = packed
    .stream()
    .pipeThrough<Uint8Array<ArrayBuffer>>(new DecompressionStream("deflate"))
    .getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= LARGEST;) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks).text();
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new RangeError(TOO_LARGE);
}
