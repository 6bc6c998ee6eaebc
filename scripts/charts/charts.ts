import { readdirSync } from 'node:fs';
import { StateMachine, type AnyStateMachine } from 'xstate';

const FOLDER = new URL('../../machines/', import.meta.url);

const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((file) =>
  file.endsWith('.ts'),
);
const modules = await Promise.all(files.sort().map((file) => import(new URL(file, FOLDER).href)));

/** Every chart in machines/, public or not. The inspector would take one without a drawing for an application's own. */
export const charts = [...new Set(modules.flatMap((module) => Object.values<unknown>(module)))].filter(
  (value): value is AnyStateMachine => value instanceof StateMachine,
);
