// What the user works on. Links and the browser's storage hold it as JSON, so its fields are part
// of both formats.

export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

export interface Project {
  readonly title: string;
  /** At least one. They are checked in order, as those of a `.cfg` are. */
  readonly files: readonly SourceFile[];
  /** Whether to check as with `--unsafe`. */
  readonly unsafe: boolean;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isFile(value: unknown): value is SourceFile {
  return isRecord(value) && typeof value.name === "string" && typeof value.text === "string";
}

/** The project in a value from outside, with `\n` for line ends. It throws if there is none. */
export function readProject(value: unknown): Project {
  const { title, files, unsafe } = isRecord(value) ? value : {};
  const hasFiles = Array.isArray(files) && files.length > 0 && files.every(isFile);
  if (typeof title !== "string" || typeof unsafe !== "boolean" || !hasFiles) {
    throw new TypeError("not a project");
  }
  const tidy = ({ name, text }: SourceFile): SourceFile => ({
    name,
    text: text.replace(/\r\n?/g, "\n"),
  });
  return { title, files: files.map(tidy), unsafe };
}
