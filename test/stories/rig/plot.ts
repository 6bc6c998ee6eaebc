import fc from 'fast-check';
import { AT_ONCE } from './search.js';
import { ambushMoves, linkMoves, replyMoves, timeMoves, vendorMoves } from './world-moves.js';

/** One of these moves, as a scene of its own. A table stands for all of its moves. */
export const any = (...moves) =>
  fc
    .constantFrom(...moves.flatMap((move) => (typeof move === 'string' ? move : Object.keys(move))))
    .map((move) => [move]);

export const inRow = (...scenes) => fc.tuple(...scenes).map((parts) => parts.flat());
export const maybe = (scene) => fc.oneof(fc.constant([]), scene);
export const several = (scene, minLength, maxLength) =>
  fc.array(scene, { minLength, maxLength, size: 'max' }).map((parts) => parts.flat());
export const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
export const atOnce = (scene) =>
  scene.map((moves) => moves.map((move) => AT_ONCE + move.replace(AT_ONCE, '')));

export const vendor = any(vendorMoves, 'the vendor pauses A', 'the vendor unpauses A');
export const time = any(timeMoves);
export const cut = any(linkMoves, 'the link breaks', 'the link breaks');
export const trouble = weighted([4, any(replyMoves)], [2, any(ambushMoves)]);
export const calm = any('every fault ends');

/** The vendor acts, and takes it back while the client cannot hear. */
const unheardReversal = fc
  .constantFrom(
    ['pauses', 'unpauses'],
    ['pauses', 'unpauses'],
    ['blacklists', 'unblacklists'],
    ['expires', 'extends'],
  )
  .chain(([does, undoes]) => inRow(any(`the vendor ${does} A`), cut, any(`the vendor ${undoes} A`)));

/** Moves drawn one by one seldom meet, so most come in scenes: something goes wrong, and something runs into it. */
export function scenesAround(act, restart) {
  const anything = fc.oneof(act, vendor, cut, time, trouble);
  return weighted(
    [6, anything],
    [2, atOnce(anything)],
    [1, calm],
    [
      5,
      inRow(trouble, fc.oneof(act, act, vendor, cut), maybe(fc.oneof(act, vendor, cut)), time, maybe(calm)),
    ],
    [2, inRow(cut, several(fc.oneof(vendor, act), 1, 2), time)],
    [2, inRow(vendor, maybe(cut), maybe(vendor), act)],
    [1, inRow(unheardReversal, maybe(fc.oneof(act, restart)))],
    [2, inRow(any("time passes until A's last second"), fc.oneof(act, act, vendor, cut), time)],
  );
}
