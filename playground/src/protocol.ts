// The requests that the crate `elfin-playground` takes, and its replies.

/** A stretch of a file, in UTF-16 code units. `file` counts the project's files from 0. */
export interface Place {
  file: number;
  from: number;
  to: number;
}

/** A text about a place. As an edit, it replaces what is there. */
export interface Excerpt extends Place {
  text: string;
}

export interface Action {
  title: string;
  edits: Excerpt[];
}

export interface Steps {
  actions: Action[];
  /** The titles of what the prover can be asked at the place. */
  proofs: string[];
  /** The other steps that one might expect at the place. */
  refusals: { title: string; reason: string }[];
}

export interface Goal {
  type: string;
  context: { name: string; type: string }[];
  /** The missing case that owes it. Such a goal has no place. */
  case: string | null;
  place: Place | null;
}

export interface Diagnostic {
  severity: "error" | "unverified" | "warning" | "note";
  code: string;
  message: string;
  labels: (Place & { message: string })[];
  notes: string[];
  goals: Goal[];
  fix: Action | null;
}

export interface Theorem extends Place {
  name: string;
  status: string;
  statement: string;
}

export interface Report {
  constants: number;
  diagnostics: Diagnostic[];
  theorems: Theorem[];
  assumptions: Excerpt[];
  answers: Excerpt[];
}

export interface Completion {
  label: string;
  detail: string | null;
  /** At a goal, the edits that use the lemma or the rule. They are made in place of inserting its name. */
  edits: Excerpt[] | null;
}

export interface Proof {
  status: "proved" | "refuted" | "open";
  message: string;
  /** A theorem that stays open may have some too, for the cases that were finished. */
  edits: Excerpt[];
}

export interface Solutions {
  answers: string[];
  hasMore: boolean;
  /** Why the search failed or ended early. The goal is a file after those of the project. */
  diagnostics: Diagnostic[];
}

/** For each kind of question, its other fields and its reply. */
export interface Questions {
  check: { fields: object; reply: Report };
  query: { fields: { goal: string; tabled: boolean; limit: number }; reply: Solutions };
  highlight: { fields: Place; reply: (Place & { kind: string })[] };
  hover: { fields: Place; reply: Excerpt | null };
  complete: { fields: Place; reply: Place & { items: Completion[] } };
  actions: { fields: Place; reply: Steps };
  prove: { fields: { place: Place; title: string }; reply: Proof };
}

export type ToWorker = { module: WebAssembly.Module; request: string };

/** After a failure, the worker must not be used again. */
export type FromWorker = { reply: string } | { failure: string };
