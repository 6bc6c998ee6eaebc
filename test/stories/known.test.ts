import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describe, play } from './rig/search.js';
import { sessions } from './session/subject.js';

// Each of these once broke a rule. They also show that the moves can reach such faults.
const STORIES = {
  "an OK in an account's last second does not bring its levels back": {
    users: 'accounts that need no license',
    term: '100 s',
    rounding: 'down',
    expiryEvent: 'none',
    moves: [
      'the app signs in as A',
      "time passes until A's last second",
      'the app asks about the user',
      '5 s pass',
    ],
  },
  "the envelope's 0 in a license's last second is not for ever": {
    dialect: 'envelope',
    term: '100 s',
    rounding: 'down',
    expiryEvent: 'none',
    moves: [
      'the app signs in as A',
      "time passes until A's last second",
      'the app logs out',
      'the app signs in as A',
      '3 min pass',
    ],
  },
  'a late OK does not undo a logout': {
    moves: [
      'the app connects',
      'the reply to each authorization is held',
      'the app signs in as A',
      '5 s pass',
      'the app logs out',
      '16 s pass',
    ],
  },
  'a pause that overtakes the OK stands': {
    eventOrder: 'ahead',
    moves: [
      'the app connects',
      'as soon as the next authorization has run, the vendor pauses A',
      'the app signs in as A',
    ],
  },
  'a doubt with no clear answer ends': {
    dialect: 'envelope',
    moves: [
      'the app signs in as A',
      'every question gets an unknown status',
      'the vendor pauses A',
      '3 min pass',
    ],
  },
  'a snapshot entitles to nothing': {
    moves: ['the app signs in as A', 'the app is reloaded from a snapshot'],
  },
  'a read waits for the change of user before it': {
    moves: [
      'the app signs in as A',
      'the app logs out',
      'at once, the app signs in as B',
      'at once, the app reads',
    ],
  },
  'close 4202 on a redial is an outage': {
    initDeadline: 14_900,
    moves: [
      'the app signs in as A',
      'the next initialize is ignored',
      'the server closes the session',
      '16 s pass',
    ],
  },
  'status 601 to the repeated authorization is an outage': {
    moves: [
      'the app signs in as A',
      'the next authorization gets status 601',
      'the server closes the session',
      '5 s pass',
    ],
  },
  'an authorization whose reply never came is no dead end': {
    repeatedId: 'unanswered',
    moves: [
      'the app connects',
      'the link breaks after the next authorization has run',
      'the app signs in as A',
      '45 s pass',
    ],
  },
  'a ticket does not prolong a pause': {
    moves: [
      'the app signs in as A',
      'the vendor pauses A',
      'the link breaks',
      'at once, the vendor unpauses A',
      'the app crashes, and opens as A with its ticket',
    ],
  },
  'an OK that an event overtook takes paid levels away': {
    dialect: 'envelope',
    users: 'accounts that need no license',
    moves: ['the app signs in as A', 'the app asks about the user', 'at once, the vendor pauses A'],
  },
  'a missed expiry does not vouch for an account after the grace': {
    users: 'accounts that need no license',
    term: '100 s',
    grace: 20_000,
    missedEvents: 'delivered',
    moves: ['the app signs in as A', 'the service goes down', "time passes until A's last 12 s"],
  },
  'a logout during a resumption that fails outlasts the new session': {
    term: '100 s',
    moves: [
      'the app signs in as A',
      'the reply to each question is held',
      'the app crashes, and opens as B with its ticket',
      'the app logs out',
      "time passes until A's last second",
    ],
  },
  "a missed unpause does not let a ticket's user in before an OK": {
    missedEvents: 'delivered',
    moves: [
      'the app signs in as A',
      'the vendor pauses A',
      'the link breaks',
      'the vendor unpauses A',
      'the app crashes, and opens as A with its ticket',
    ],
  },
  'a refused key stays redacted': {
    moves: [
      'the vendor pauses A',
      'as soon as the next authorization has run, the server closes, echoing its secret',
      'the app signs in as A',
    ],
    inspected: true,
  },
  'a key stays redacted through many resumptions': {
    moves: [
      'the app signs in as A',
      'the link breaks 33 times',
      'the server closes, echoing the first secret',
    ],
  },
};

for (const [name, story] of Object.entries(STORIES)) {
  test(name, async () => {
    const violation = await play(sessions, story);
    if (violation) assert.unreachable(describe({ story, violation }));
  });
}

test.run();
