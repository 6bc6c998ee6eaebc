import type { Step } from './recording.js';
import { toneOf } from './tone.js';

/** An error's message. While the session mends itself, the remedy that follows the cause would mislead. */
export function reasonOf(step: Step, message: string): string {
  return toneOf(step) === 'shaky' ? message.replace(/\. .*/s, '.') : message;
}
