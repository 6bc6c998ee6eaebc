/** What the charts know of an error. A `BlazeauthError` fits this shape. */
export interface Fault {
  readonly code: string;
  readonly message: string;
  readonly retryable: boolean;
  readonly status?: number;
  readonly statusName?: string;
  readonly retryAfter?: number;
  readonly closeCode?: number;
  readonly closeReason?: string;
  readonly balancerCode?: number;
  readonly kind?: 'network' | 'service' | 'quota' | 'rateLimit' | 'setup';
  readonly argument?: 'license' | 'login' | 'password';
  readonly hasOddCharacters?: boolean;
  readonly mayHaveRun?: boolean;
}

export const shutdownFault: Fault = {
  code: 'shutdown',
  message: 'The session was shut down before this finished. Connect again to go on.',
  retryable: false,
};

export const initDeadlineFault: Fault = {
  code: 'timed_out',
  message:
    'The session was not initialized within 15 s of connecting. Connect again and call initialize() at once.',
  retryable: true,
};

export const closeDeadlineFault: Fault = {
  code: 'timed_out',
  message:
    'The server did not answer the close frame in time, so the link was dropped. The session is closed.',
  retryable: false,
};

/** The fault in an event. It also reads XState's own error event, which holds whatever a provided `lookup` threw. */
export function faultOf(event: object): Fault {
  const { error } = event as { error?: Partial<Fault> };
  if (typeof error?.code === 'string' && typeof error.retryable === 'boolean') return error as Fault;
  return {
    code: 'balancer',
    message: `The lookup failed: ${error?.message ?? 'no cause given'}`,
    retryable: true,
  };
}
