// The projects that the browser keeps. Each is one entry of `localStorage`, under
// `elfin-playground/` and a random name, with the JSON of a `Stored`.
//
// Every later release must read these. An entry that cannot be read is never changed or removed.

import { type Project, isRecord, readProject } from "./project";

const PREFIX = "elfin-playground/";
const VERSION = 1;

/** The entry of `sessionStorage` that has the key of this tab's draft. */
const CURRENT = "elfin-playground";

interface Stored {
  version: typeof VERSION;
  /** When it was last opened or edited, in milliseconds since 1970. */
  time: number;
  /** Whether it is an example as it came, which need not be kept once another text is opened. */
  pristine: boolean;
  project: Project;
}

export interface Draft extends Stored {
  key: string;
}

function parse(key: string, json: string): Draft | undefined {
  try {
    const value: unknown = JSON.parse(json);
    if (!isRecord(value) || value.version !== VERSION) return undefined;
    const [time, pristine] = [Number(value.time) || 0, value.pristine === true];
    return { key, version: VERSION, time, pristine, project: readProject(value.project) };
  } catch {
    return undefined;
  }
}

/** The result of a use of storage, or nothing if the browser refuses it. */
function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function newKey(): string {
  return PREFIX + crypto.getRandomValues(new BigUint64Array(1)).join();
}

function isSame(one: Project, other: Project): boolean {
  return JSON.stringify(readProject(one)) === JSON.stringify(readProject(other));
}

export class Drafts {
  /** The draft in the editor, as this tab last saw it in storage. */
  #current: Draft | undefined;
  /** The drafts that the browser refused to store. They last as long as the page. */
  readonly #unsaved = new Map<string, Draft>();

  get currentKey(): string | undefined {
    return this.#current?.key;
  }

  get hasUnsaved(): boolean {
    return [...this.#unsaved.values()].some((it) => !it.pristine);
  }

  /** How many entries are damaged, or from a newer playground. */
  get unreadable(): number {
    return this.#storedKeys().filter((key) => !this.#read(key)).length;
  }

  /** The latest first. */
  list(): Draft[] {
    const keys = new Set([...this.#storedKeys(), ...this.#unsaved.keys()]);
    return [...keys].flatMap((key) => this.#read(key) ?? []).sort((a, b) => b.time - a.time);
  }

  /** What this tab had before a reload, or else the latest draft. */
  last(): Draft | undefined {
    const [all, key] = [this.list(), attempt(() => sessionStorage.getItem(CURRENT))];
    return all.find((it) => it.key === key) ?? all[0];
  }

  /** Makes a draft the current one. */
  resume(draft: Draft): void {
    const left = this.#current && this.#read(this.#current.key);
    if (left?.pristine && left.key !== draft.key) this.remove();
    this.#write(draft);
  }

  /** Makes a project the current draft: a new one, unless one has just this content. */
  add(project: Project, pristine: boolean): void {
    const same = this.list().find((it) => isSame(it.project, project));
    this.resume(same ?? { key: newKey(), version: VERSION, time: 0, pristine, project });
  }

  /** Stores an edit. If another tab has changed the draft meanwhile, both versions are kept. */
  save(project: Project): void {
    const stored = this.#current && this.#read(this.#current.key);
    const isOurs = stored && this.#current && isSame(stored.project, this.#current.project);
    const key = isOurs ? stored.key : newKey();
    this.#write({ key, version: VERSION, time: 0, pristine: false, project });
  }

  /** Forgets the current draft. */
  remove(): void {
    const key = this.#current?.key;
    if (key === undefined) return;
    this.#current = undefined;
    this.#unsaved.delete(key);
    attempt(() => {
      localStorage.removeItem(key);
    });
  }

  #storedKeys(): string[] {
    return (attempt(() => Object.keys(localStorage)) ?? []).filter((it) => it.startsWith(PREFIX));
  }

  #read(key: string): Draft | undefined {
    return this.#unsaved.get(key) ?? parse(key, attempt(() => localStorage.getItem(key)) ?? "");
  }

  #write({ key, ...rest }: Draft): void {
    const stored: Stored = { ...rest, time: Date.now() };
    this.#current = { key, ...stored };
    try {
      localStorage.setItem(key, JSON.stringify(stored));
      sessionStorage.setItem(CURRENT, key);
      this.#unsaved.delete(key);
    } catch {
      this.#unsaved.set(key, this.#current);
    }
  }
}
