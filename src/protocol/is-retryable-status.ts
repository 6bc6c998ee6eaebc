/** Whether an HTTP status blames the server or the moment, so that the same request may work later. */
export function isRetryableStatus(status: number): boolean {
  return status >= 500 || status === 408;
}
