import type { OperationName } from '../protocol/operations.js';
import { createRequest } from '../protocol/request.js';
import { timeoutOf, type CallOptions } from './call-options.js';
import { mirrorRefusal } from './mirror.js';
import type { Runtime } from './runtime.js';

/** Checks an application's call and hands it to the dispatcher. It never throws: bad input goes to `reject`. */
export function placeCall(
  runtime: Runtime,
  name: OperationName,
  args: readonly unknown[],
  options: CallOptions | undefined,
  resolve: (result: never) => void,
  reject: (error: unknown) => void,
): void {
  const { dispatcher, settings } = runtime;
  try {
    const timeout = timeoutOf(options, settings.timeout);
    const request = createRequest(settings, name, args);
    dispatcher.submit({ request, timeout, signal: options?.signal ?? undefined, resolve, reject });
  } catch (error) {
    mirrorRefusal(runtime, name, error);
    reject(error);
  }
}
