import { useCallback, useEffect, useMemo, useState } from 'react';
import { useLicensing } from './use-licensing.js';

export interface VariableState {
  /** Undefined until it has been read, and whenever the user is not `active`. */
  readonly value: string | undefined;
  /** What the last read rejected with. */
  readonly error: unknown;
  /** True while the user is `active` and neither of those is known yet. */
  readonly isLoading: boolean;
  /** Reads it again, from the server. */
  reload(): void;
}

interface Result {
  readonly subject: object;
  readonly value?: string;
  readonly error?: unknown;
}

/**
 * A variable, read with `getVariable` while the user is `active`. Each user sees only what was read for them.
 *
 * ```ts
 * const { value, error, isLoading } = useVariable('feature-flags');
 * ```
 */
export function useVariable(name: string): VariableState {
  const licensing = useLicensing();
  const { status, user, problem, getVariable } = licensing;
  // With a handle that names no user, any new snapshot may be about another one.
  const reader = status === 'active' ? (user?.id ?? licensing) : null;
  /** A result is shown only for the very object that it was read for. */
  const subject = useMemo(
    () => (reader === null ? null : { name, getVariable }),
    [reader, name, getVariable],
  );
  const [result, setResult] = useState<Result>();
  const [again, setAgain] = useState<{ readonly subject: object | null; readonly fresh: boolean }>();
  const current = result?.subject === subject ? result : undefined;
  const isWaiting = current?.error !== undefined && problem !== null;

  useEffect(() => {
    if (!subject) return setResult(undefined);
    const controller = new AbortController();
    const { signal } = controller;
    void subject
      .getVariable(subject.name, { signal, fresh: again?.subject === subject && again.fresh })
      .then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      )
      .then((outcome) => signal.aborted || setResult({ subject, ...outcome }));
    return () => controller.abort();
  }, [subject, again]);

  // A read that failed while something was in the way is repeated once that has gone.
  const [wasWaiting, setWasWaiting] = useState(false);
  if (isWaiting !== wasWaiting) {
    setWasWaiting(isWaiting);
    if (current?.error !== undefined && !isWaiting) setAgain({ subject, fresh: false });
  }

  const reload = useCallback(() => setAgain({ subject, fresh: true }), [subject]);
  return { value: current?.value, error: current?.error, isLoading: subject !== null && !current, reload };
}
