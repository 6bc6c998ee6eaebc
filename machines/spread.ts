// Clients that start a wait together must not end it together. `chance` is a random number from 0 to 1.

/** For a wait that must not end early, such as a server's block: up to a quarter longer. */
export function spread(wait: number, chance: number): number {
  return Math.ceil(wait * (1 + chance / 4));
}

/** For a wait that must not end late, such as the time to a heartbeat: up to a tenth shorter. */
export function spreadWithin(wait: number, chance: number): number {
  return Math.ceil(wait * (1 - chance / 10));
}
