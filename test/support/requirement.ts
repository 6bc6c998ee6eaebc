/** Says aloud that tests are skipped for lack of `what`, or fails where nothing may be skipped. */
export function reportMissing(what: string) {
  if (process.env.BLAZEAUTH_NO_SKIP) throw new Error(`${what} is missing, and BLAZEAUTH_NO_SKIP is set`);
  console.warn(`SKIPPED: the tests that need ${what}, which is not installed`);
}
