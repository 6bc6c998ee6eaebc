import type { Dialect } from '../../protocol/dialect.js';

/**
 * The only packet numbers that doctor sends besides initialize and authorize, which lie below the numbers in doubt.
 * What each would be to a server of another kind:
 *
 * | Number | flat             | flat, shifted down | envelope             |
 * | ------ | ---------------- | ------------------ | -------------------- |
 * | 0      | initialize again | initialize again   | ping                 |
 * | 9      | file metadata    | users count        | stop (no transfer)   |
 * | 10     | users count      | get variable       | resume (no token)    |
 * | 15     | current license  | current account    | get session value    |
 * | 16     | current account  | subscription       | current license      |
 * | 17     | subscription     | unknown            | current account      |
 *
 * The subscription starts off and is only ever set to off. Each of 11 to 14 writes or deletes under one numbering.
 */
export const HARMLESS: Readonly<Record<Dialect, readonly number[]>> = {
  flat: [9, 10, 15, 16, 17],
  envelope: [0, 15, 16, 17],
};
