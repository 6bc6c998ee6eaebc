import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { BlazeauthError, type Session, type TransferToken } from '../../src/index.js';
import { DIALECTS, authorized, suiteOf } from '../support/harness.js';
import { WAYS, assertBytes, fetcher, type Way } from './ways.js';

const test = suiteOf('any sizes, chunkings, interleavings and cut points', 300_000);

const SEED = Number(process.env['FILES_SEED'] ?? 20_261_221);
const RUNS = Number(process.env['FILES_RUNS'] ?? 60);
const ERRORS = ['checksum_mismatch', 'download_failed', 'status'];

const chunkSize = fc
  .tuple(
    fc.array(fc.oneof(fc.nat(1), fc.nat(5_000)), { maxLength: 3 }),
    fc.integer({ min: 700, max: 70_000 }),
  )
  .map(([some, large]) => [...some, large]);

function plans(isFlat: boolean) {
  return fc.oneof(fc.nat(3), fc.nat(2_000), fc.nat(100_000)).chain((size) => {
    const offset = fc.nat(size);
    const amount = fc.integer({ min: 1, max: 900 });
    const quirks = isFlat
      ? { ignoreRange: fc.boolean(), redirects: fc.nat(2) }
      : { stoppedFirst: fc.boolean() };
    const harm = fc.oneof(
      fc.record({ corruptAt: offset }),
      fc.record({ shortBy: amount }),
      fc.record({ longBy: amount }),
      fc.record({
        replaceWith: fc.record({ size: fc.constantFrom(size, size >> 1, size + 9), seed: amount }),
      }),
      isFlat ? fc.constant({ httpStatus: 500 }) : fc.record({ failAt: offset }),
    );
    return fc.record({
      size: fc.constant(size),
      way: fc.constantFrom(...WAYS),
      // One for each transfer. With none of `harm`, the download must succeed.
      faults: fc.array(fc.record({ chunkSize, cutAt: offset, ...quirks }, { requiredKeys: ['chunkSize'] }), {
        maxLength: 2,
      }),
      harm: fc.option(harm, { freq: 2, nil: undefined }),
      stopAt: fc.option(offset, { freq: 2, nil: undefined }),
    });
  });
}

/** Stops the download once it has passed `stopAt`, and resumes it. */
async function fetchWithStop(session: Session, way: Way, name: string, stopAt = Infinity) {
  const fetch = fetcher(way);
  let token: Promise<TransferToken | null> | undefined;
  // Other calls and their replies fall between the chunks.
  const onProgress = ({ received }: { received: number }) => {
    if (received % 3 === 0) session.getVariable('motd').catch(() => {});
    if (received >= stopAt) token ??= session.stopDownload(name).catch(() => null);
  };
  // A cut socket breaks every stream on it, so each may meet the cuts of all.
  const retries = 10;
  return fetch(session, { onProgress, retries }, name).catch(async (error) => {
    const resume = await token;
    if (!resume) throw error;
    return fetch(session, { resume, retries }, name);
  });
}

for (const dialect of DIALECTS) {
  test(`${dialect}: every download ends in the exact bytes or a typed error`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const tally = { exact: 0, failed: 0 };
    const batches = fc.array(plans(dialect === 'flat'), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(batches, async (batch) => {
      emulator.faults.clear();
      const checks = batch.map(async ({ size, way, faults, harm, stopAt }, index) => {
        const name = `file-${index}.bin`;
        emulator.panel.setFile(name, { size, seed: 1_000 + index });
        const original = emulator.file(name);
        const [first, ...later] = faults;
        for (const fault of [{ ...first, ...harm }, ...later]) emulator.faults.file({ name, ...fault });

        const outcome = await fetchWithStop(session, way, name, stopAt).catch((error: unknown) => error);
        if (outcome instanceof Uint8Array) {
          const isOriginal = Buffer.compare(outcome, original.bytes()) === 0;
          if (!isOriginal) assertBytes(outcome, emulator.file(name).bytes());
          return tally.exact++;
        }
        if (!harm || !(outcome instanceof BlazeauthError) || !ERRORS.includes(outcome.code)) throw outcome;
        return tally.failed++;
      });
      await Promise.all(checks);
      assert.type(await session.getVariable('motd'), 'string');
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    assert.ok(tally.exact > tally.failed && tally.failed > 0);
    console.log(
      `REPORT: ${dialect}, seed ${SEED}: ${tally.exact} exact downloads, ${tally.failed} typed errors`,
    );
  });
}

test.run();
