// Plays each situation, prints the range of each figure over the runs, and fails if a run misses its target.
import { MINUTE, SERVERS } from './crowd.js';
import { brokenLinks, idleSeats, installations, morning, tabs, upgrades } from './situations.js';

const { sliding, fixed, envelope, perSession } = SERVERS;
const onEach = (...servers) => servers.map((server) => ({ server }));

const ROWS = [
  {
    title: '60 idle seats behind one address, for an hour',
    play: (run) => idleSeats({ size: 60, ...run }),
    runs: onEach(sliding, sliding, fixed, envelope),
    holds: ({ blocks, lockedOut, notConnected }) => blocks + lockedOut + notConnected === 0,
  },
  {
    title: '20 seats whose links break together, over the next half hour',
    play: (run) => brokenLinks({ size: 20, ...run }),
    runs: onEach(sliding, sliding, sliding, fixed, envelope, perSession),
    holds: ({ blocks, notConnected }) => blocks <= 1 && notConnected === 0,
  },
  {
    title: 'The same with 60 seats',
    play: (run) => brokenLinks({ size: 60, ...run }),
    runs: onEach(sliding, fixed, envelope),
    holds: ({ notConnected }) => notConnected === 0,
  },
  {
    title: "200 returning seats arrive in ten minutes with a day's allowance, in the second hour",
    play: (run) => morning({ size: 200, ...run }),
    runs: onEach(sliding, fixed, envelope),
    holds: ({ blocks, lockedOut, notConnected }) => blocks + lockedOut + notConnected === 0,
  },
  {
    // Installations affect each other only through the plan. So if each tenth fits a tenth of it, all fit the whole.
    title: '10,000 installations on 100 sessions, in runs of 1,000 on 10, with a recheckAfter of 5 minutes',
    play: ({ seed }) => installations({ size: 1_000, plan: 10, recheckAfter: 5 * MINUTE, seed }),
    runs: Array.from({ length: 10 }, () => ({})),
    holds: ({ refused, lockedOut, revocationAfter }) => refused + lockedOut === 0 && revocationAfter <= 300,
  },
  {
    title: 'Ten tabs, for ten minutes',
    play: (run) => tabs({ size: 10, ...run }),
    runs: onEach(sliding, sliding, envelope),
    holds: ({ mostSockets, notConnected, lockedOut }) => mostSockets === 1 && notConnected + lockedOut === 0,
  },
  {
    title: 'A level is added to a connected key, 50 times',
    play: (run) => upgrades({ times: 50, ...run }),
    runs: onEach(sliding, sliding, envelope),
    holds: ({ foundAfter }) => foundAfter <= 60,
  },
];

const LABELS = {
  blocks: 'blocks',
  earlierBlocks: 'blocks in the first hour',
  busiestMinute: 'packets in the busiest minute',
  lockedOut: 'users who were ever locked out',
  longestLock: 'longest time locked out, s',
  notConnected: 'not connected at the end',
  allBackAfter: 'all connected after, s',
  refused: 'attempts that failed',
  mostSockets: 'most sockets at once',
  revocationAfter: 'slowest revocation, s',
  takeoverAfter: 'takeover from a closed tab, s',
  foundAfter: 'slowest level found after, s',
  packets: 'packets for each user and hour',
  sessionSeconds: 'session-seconds for each user and hour',
};

const format = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const rangeOf = (values) => [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(' to ');

const chosen = process.argv.slice(2).map(Number);
for (const [index, { title, play, runs, holds }] of ROWS.entries()) {
  if (chosen.length > 0 && !chosen.includes(index + 1)) continue;
  const results = [];
  for (const [seed, run] of runs.entries()) results.push(await play({ ...run, seed }));
  const misses = results.filter((figures) => !holds(figures)).length;
  console.log(`\n${title} (${runs.length} runs, ${misses} missed the target)`);
  for (const [name, label] of Object.entries(LABELS)) {
    if (name in results[0])
      console.log(`  ${label.padEnd(42)}${rangeOf(results.map((figures) => figures[name]))}`);
  }
  if (misses > 0) process.exitCode = 1;
}
