import { invalidArgument } from '../../base/invalid-argument.js';
import { readTextFile } from '../../node/read-text-file.js';

function placeOf(text: string, position: number): string {
  const lines = text.slice(0, position).split('\n');
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

/** The engine's message may quote the file, passwords and all, and often names no position. */
function syntaxErrorOf(text: string): string {
  const breaksEarly = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return false;
    } catch (error) {
      const { message } = error as SyntaxError;
      return !message.includes('end of JSON') && !new RegExp(`position ${length}\\b`).test(message);
    }
  };
  if (!breaksEarly(text.length)) return 'it ends in the middle of its JSON. Look for a missing bracket';
  let [good, bad] = [0, text.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (breaksEarly(middle)) bad = middle;
    else good = middle;
  }
  return `it is not JSON at ${placeOf(text, good)}. JSON has straight double quotes, and no comments or trailing commas`;
}

/** `JSON.parse` would silently keep the last of two equal names. */
function findRepeatedName(json: string): number | undefined {
  const scopes: Set<string>[] = [];
  for (const { 0: token, 1: name, 2: colon, index } of json.matchAll(
    /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g,
  )) {
    if (token === '{') scopes.push(new Set());
    else if (token === '}') scopes.pop();
    else if (colon) {
      const decoded = JSON.parse(name!) as string;
      if (scopes.at(-1)!.has(decoded)) return index;
      scopes.at(-1)!.add(decoded);
    }
  }
  return undefined;
}

interface JsonFormat<Value> {
  /** Checks the parsed JSON, and throws one of the emulator's "Invalid ..." errors. */
  readonly parse: (json: unknown) => Value;
  /** What to do about an empty file. */
  readonly ifEmpty: string;
  readonly maxBytes?: number;
}

/** Reads and checks a seed or a state file. Every error names the file, and quotes none of its values. */
export async function readJsonFile<Value>(
  path: string,
  { parse, ifEmpty, maxBytes }: JsonFormat<Value>,
): Promise<Value> {
  const refusal = (problem: string): Error => invalidArgument(`Cannot use ${path}: ${problem}.`);
  const text = await readTextFile(path, maxBytes);
  if (text.trim() === '') throw refusal(`it is empty. ${ifEmpty}`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw refusal(syntaxErrorOf(text));
  }
  const repeat = findRepeatedName(text);
  if (repeat !== undefined) throw refusal(`the name at ${placeOf(text, repeat)} is given twice. Keep one`);
  try {
    return parse(json);
  } catch (error) {
    throw refusal((error as Error).message.replace(/^Invalid emulator \w+: (.*)\.$/s, '$1'));
  }
}
