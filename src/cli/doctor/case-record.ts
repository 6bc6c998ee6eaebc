import type { Output } from '../output/output.js';

export type Verdict = 'holds' | 'fails' | 'untested';

/** A verdict, and the sentence that explains it. */
export type Judgement = readonly [verdict: Verdict, detail: string];

const ASSUMPTIONS = ['dialect', 'packet numbers', 'Resume-Id', 'repeated id', 'levels', 'time_left'] as const;

export type Assumption = (typeof ASSUMPTIONS)[number];

export interface Finding {
  readonly assumption: Assumption;
  readonly verdict: Verdict;
  readonly detail: string;
}

export interface Entry {
  /** Milliseconds since the start. */
  readonly at: number;
  readonly direction: 'sent' | 'received' | 'note';
  readonly text: string;
}

// An examination makes under a hundred. More means a server that floods.
const MOST_ENTRIES = 400;

const since = (start: number): number => Math.round(performance.now() - start);

/** What an examination has found so far. Whatever is put in must already be redacted. */
export class CaseRecord {
  readonly steps: { readonly name: string; readonly milliseconds: number }[] = [];
  readonly transcript: Entry[] = [];
  readonly #findings = new Map<Assumption, Finding>();
  readonly #start = performance.now();
  readonly #output: Output;

  constructor(output: Output) {
    this.#output = output;
  }

  /** One for each assumption, reached or not. */
  get findings(): Finding[] {
    return ASSUMPTIONS.map(
      (assumption) =>
        this.#findings.get(assumption) ?? {
          assumption,
          verdict: 'untested',
          detail: 'It did not get this far.',
        },
    );
  }

  find(assumption: Assumption, verdict: Verdict, detail: string): void {
    this.#findings.set(assumption, { assumption, verdict, detail });
  }

  log(direction: Entry['direction'], text: string): void {
    const entry = { at: since(this.#start), direction, text };
    if (this.transcript.length < MOST_ENTRIES) this.transcript.push(entry);
    else this.transcript[MOST_ENTRIES] = { ...entry, direction: 'note', text: 'the rest is left out' };
  }

  async time<Result>(name: string, step: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    this.#output.err.status(`${name}…`);
    try {
      return await step();
    } finally {
      this.steps.push({ name, milliseconds: since(start) });
    }
  }
}
