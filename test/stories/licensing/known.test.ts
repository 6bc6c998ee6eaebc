import { test } from 'uvu';
import { playEach } from './play-each.js';

playEach(test, {
  'a reset key is not presented again after a restart': {
    moves: [
      'the user activates as A',
      'the vendor resets the client id of A',
      'the app restarts',
      '3 min pass',
    ],
  },
  'a verdict counts after a doubt has outlasted the grace': {
    dialect: 'envelope',
    grace: 0,
    moves: ['the user activates as A', 'the vendor reinitializes A'],
  },
  'a refusal of the remembered key in activate is a verdict': {
    moves: ['the user activates as A', 'the link breaks', 'the vendor pauses A', 'the user activates as A'],
  },
  'a refusal of the remembered key counts while the old link is silent': {
    moves: [
      'the user activates as A',
      'the link goes silent',
      'the vendor deletes A',
      'the user activates as A',
    ],
  },
  'an account without license time finds its renewal': {
    users: 'accounts that need no license',
    moves: ['the user activates as A', 'the vendor expires A', 'the vendor extends A'],
  },
  'an answer with fewer levels counts after the grace': {
    users: 'accounts that need no license',
    grace: 0,
    moves: ['the user activates as A', 'the vendor pauses A'],
  },
  'the end of license time takes the levels while a question is open after the grace': {
    users: 'accounts that need no license',
    grace: 0,
    moves: [
      'the reply to each question takes 3 s',
      'the user activates as A',
      'the vendor resets the client id of A',
      'the vendor expires A',
    ],
  },
  'fewer levels count though no authorization gets through': {
    users: 'accounts that need no license',
    grace: 0,
    moves: ['the user activates as A', 'the next logout is ignored', 'the vendor pauses A'],
  },
  'an answer with less time counts after the grace': {
    dialect: 'envelope',
    term: '100 s',
    grace: 0,
    clockSkew: 3_600_000,
    moves: ['the user activates as A', 'the vendor unpauses A', 'the service goes down', '3 min pass'],
  },
  ...Object.fromEntries(
    ['the user activates as A', 'the app refreshes'].map((move) => [
      `the envelope's zero is not remembered as no expiry when ${move} in the last second`,
      {
        dialect: 'envelope',
        term: '100 s',
        rounding: 'down',
        moves: [
          'the user activates as A',
          "time passes until A's last second",
          move,
          'the app restarts after 4 min',
        ],
      },
    ]),
  ),
  "with stayConnected off, an activation in the envelope's last second is checked again": {
    dialect: 'envelope',
    term: '100 s',
    stayConnected: false,
    grace: 20000,
    rounding: 'down',
    moves: [
      'the user activates as A',
      "time passes until A's last second",
      'the user signs out',
      'the user activates as A',
    ],
  },
  'a refusal of the account in redeem is a verdict': {
    users: 'accounts',
    stayConnected: false,
    moves: ['the user activates as A', 'the vendor blacklists A', 'the user redeems a key'],
  },
  'a refusal of the key in redeem is no verdict': {
    users: 'accounts',
    moves: ['the user activates as A', 'the user redeems a wrong key'],
  },
  'a key from configuration ends when a full disk has made a sharer delete the approval': {
    term: '100 s',
    instances: 4,
    notices: 'to all',
    stayConnected: false,
    configured: true,
    moves: ['the app restarts with its clock 4 min fast', 'the disk is full', 'the app restarts after 4 min'],
  },
  'an expiry that a full disk cannot take does not cost a renewed user their key': {
    term: '100 s',
    rounding: 'down',
    moves: ['the user activates as A', 'the disk is full', '3 min pass', 'the app crashes and restarts'],
  },
  'a sign-out whose first save fails also holds for a sharer with a key from configuration': {
    instances: 2,
    notices: 'to all',
    configured: true,
    moves: ['the next save fails', 'the user signs out'],
  },
  ...Object.fromEntries(
    ['the app restarts', 'the app restarts with its clock an hour slow'].map((move) => [
      `the known expiry applies when ${move} in the envelope's last second, and the next question is unanswered`,
      {
        dialect: 'envelope',
        term: '100 s',
        grace: 0,
        rounding: 'down',
        moves: [
          'the user activates as A',
          "time passes until A's last second",
          'the reply to each question is held',
          move,
          '45 s pass',
        ],
      },
    ]),
  ),
  "a sharer's clock that is an hour fast does not extend the allowance": {
    instances: 3,
    stayConnected: false,
    moves: [
      'the user activates as A',
      'the app restarts with its clock an hour fast',
      '3 min pass',
      'the app restarts after 4 min',
    ],
  },
  "a sharer's confirmation on a fast clock does not put off the next start's check": {
    instances: 3,
    notices: 'to all',
    noticeDelay: 1500,
    replyOrder: 'reversed',
    moves: [
      'the user activates as A',
      'every load hangs',
      'the app restarts with its clock an hour fast',
      'storage works again',
      'the user turns to the next instance',
      'the app restarts',
    ],
  },
  "an instance whose clock is an hour slow does not take its sharers' expiry": {
    term: '100 s',
    instances: 3,
    stayConnected: false,
    configured: true,
    moves: ['the app restarts with its clock an hour slow'],
  },
  'a key from configuration that has had no OK gives the stored record none of its times': {
    term: '100 s',
    instances: 2,
    configured: true,
    moves: [
      'the service goes down',
      'the next decrypt fails',
      'the app restarts with its clock an hour slow',
      "time passes until A's last second",
    ],
  },
  'a deletion that lands but reports a failure does not cost the user their key': {
    moves: [
      'the user activates as A',
      'the disk is full',
      'the next save lands, but reports a failure',
      'the vendor pauses the application',
    ],
  },
  "after a new API key, a pause outlasts another instance's earlier OK": {
    dialect: 'envelope',
    instances: 4,
    currentLicense: 'hides',
    moves: [
      'the user activates as A',
      'as soon as the next authorization has run, the vendor pauses A',
      'an update brings a new API key',
    ],
  },
  "a reset of a key from configuration reaches that key's record, though another user's was read last": {
    instances: 2,
    configured: true,
    moves: [
      'the user activates as B',
      '45 s pass',
      'the app restarts',
      'the vendor resets the client id of A',
    ],
  },
  'a delayed reset holds against an unseen sign-in of the same key': {
    instances: 2,
    swaps: true,
    configured: true,
    moves: [
      'reads are stale',
      'the app restarts',
      'the user activates as B',
      'the app restarts',
      'the next save is slow',
      'the vendor resets the client id of A',
    ],
  },
  'a full disk in the last second does not cost a renewed user their key': {
    users: 'accounts',
    term: '100 s',
    rounding: 'down',
    moves: [
      'the user activates as A',
      "time passes until A's last second",
      'the disk is full',
      'the vendor resets the client id of A',
      'the app restarts',
    ],
  },
  'a reset that is heard while the store fails reaches a record that was not read yet': {
    instances: 2,
    configured: true,
    moves: [
      'the user activates as B',
      '45 s pass',
      'the app crashes and restarts',
      'the store fails',
      'the app exits',
      'the vendor resets the client id of A',
    ],
  },
  'a sharer whose clock is past the expiry does not make the others check without end': {
    term: '100 s',
    instances: 4,
    notices: 'to the others',
    stayConnected: false,
    timeLeft: 'timestamp',
    moves: ['the user activates as A', 'the app restarts with its clock 4 min fast'],
  },
  ...Object.fromEntries(
    ['accounts', 'accounts that need no license'].map((users) => [
      `the end of license time counts for ${users} while a check waits for its logout`,
      {
        users,
        moves: [
          'the user activates as A',
          'the reply to each logout is held',
          'the app refreshes',
          'the vendor expires A',
        ],
      },
    ]),
  ),
  'a record that was deleted for a verdict is stored again when the verdict is lifted at once': {
    users: 'accounts',
    offlineFor: 0,
    moves: [
      'as soon as the next question has run, the vendor unpauses A',
      'the user activates as A',
      'the next save fails',
      'the vendor pauses A',
      '5 s pass',
      'the app crashes and restarts',
    ],
  },
  'an activation whose save is slow does not lift a verdict that is stored meanwhile': {
    instances: 2,
    configured: true,
    expiryEvent: 'none',
    moves: [
      'every encrypt hangs',
      'the user activates as A',
      'the vendor expires A',
      'the user turns to the next instance',
      'the user activates as A',
    ],
  },
  'a sign-out on a full disk reaches the instance of an account that is not remembered': {
    users: 'accounts',
    instances: 2,
    hasCipher: false,
    moves: [
      'the user activates as A',
      'the user turns to the next instance',
      'the app restarts',
      'the disk is full',
      'the user signs out',
      '3 min pass',
    ],
  },
  'a sign-out on a full disk removes the key of a paused license': {
    moves: [
      'the user activates as A',
      'the vendor pauses A',
      'the disk is full',
      'the user signs out',
      '3 min pass',
      'the vendor unpauses A',
      'the app crashes and restarts',
    ],
  },
  'a stale read does not make an earlier activation outrank a pause': {
    instances: 2,
    swaps: true,
    configured: true,
    moves: ['the user activates as A', 'reads are stale', 'the app is killed', 'the vendor pauses A'],
  },
  'a save that lands late does not bring back the levels of a paused license': {
    users: 'accounts that need no license',
    moves: ['the user activates as A', 'the next save hangs', '3 min pass', 'the vendor pauses A'],
  },
  'a save that lands late does not bring back the levels of an expired license': {
    dialect: 'envelope',
    users: 'accounts that need no license',
    term: '100 s',
    moves: ['the user activates as A', 'the next save hangs', '3 min pass'],
  },
  'a redeemed key does not undo a sign-out in another instance': {
    users: 'accounts that need no license',
    instances: 2,
    moves: [
      'the user activates as A',
      'the user turns to the next instance',
      'the user signs out',
      'the user turns to the next instance',
      'the user redeems a key',
    ],
  },
  'an account that is not remembered stays in two instances whose sign-ins were both saved late': {
    users: 'accounts',
    instances: 2,
    hasCipher: false,
    moves: ['every save fails', 'the user activates as A', 'the user turns back', 'the user activates as A'],
  },
  "another instance's rate-limit block is no sign-out for an activation that is saved late": {
    instances: 2,
    moves: [
      'every save fails',
      'the user activates as A',
      'the next authorization gets the rate limit',
      'the user turns back',
      'the user activates as A',
      '16 s pass',
    ],
  },
  'a pause counts while a check is unanswered': {
    resume: true,
    moves: [
      'the user activates as A',
      'the reply to each authorization is held',
      'the link breaks',
      '1 s pass',
      'the vendor pauses A',
    ],
  },
});

test.run();
