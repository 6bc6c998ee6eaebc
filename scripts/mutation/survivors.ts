export interface Excuse {
  /** Matched against `<transition> <change>`. */
  readonly mutants: RegExp;
  readonly reason: string;
}

/** Why no test can tell these mutants from the chart. An entry that no longer matches a survivor fails the run. */
export const excuses: readonly Excuse[] = [];
