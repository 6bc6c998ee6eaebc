/** Node before 20.4 and some browsers lack the symbol; compilers fall back on this registered one. */
export const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
