import { test } from 'uvu';
import { playEach } from './play-each.js';

const ACTIVATE = 'the user activates as A';
const TABS = { instances: 2, notices: 'to the others' };

playEach(test, {
  ...Object.fromEntries(
    ['every decrypt fails', 'every load fails', 'every load hangs'].map((fault) => [
      `a user gets in soon after a start at which ${fault}`,
      { moves: [ACTIVATE, fault, 'the app restarts', '1 s pass', 'storage works again'] },
    ]),
  ),
  ...Object.fromEntries(
    ['load', 'encrypt', 'save'].map((call) => [
      `a revocation is stored though one ${call} never answers`,
      {
        moves: [
          ACTIVATE,
          `the next ${call} is lost`,
          '3 min pass',
          'the vendor blacklists A',
          'the app crashes and restarts',
        ],
      },
    ]),
  ),
  'a sign-out is saved again after a failure': {
    moves: [
      ACTIVATE,
      'every save fails',
      'the user signs out',
      'storage works again',
      '3 min pass',
      'the app crashes and restarts',
    ],
  },
  'a sign-out is saved without the cipher': {
    moves: [ACTIVATE, 'the cipher fails', 'the user signs out', 'the app crashes and restarts'],
  },
  'a paused record outlasts a locked keychain': {
    moves: [
      ACTIVATE,
      'the vendor pauses A',
      'the cipher fails',
      '3 min pass',
      'the app crashes and restarts',
    ],
  },
  "two idle tabs do not answer each other's saves": {
    ...TABS,
    noticeDelay: 5,
    moves: [ACTIVATE, '3 min pass'],
  },
  'a busy tab does not undo a sign-out': {
    ...TABS,
    offlineFor: 60_000,
    moves: [ACTIVATE, '5 s pass', 'reads are stale', 'the user signs out', '5 s pass'],
  },
  'an approval by a fast clock does not outrank a later reset': {
    instances: 2,
    swaps: true,
    moves: [
      ACTIVATE,
      'the user turns to the next instance',
      'the app restarts with its clock 4 min fast',
      'the app exits',
      'the user turns back',
      'the vendor resets the client id of A',
      'the app restarts',
    ],
  },
  'every process follows a change of account, though none is remembered': {
    instances: 2,
    users: 'accounts',
    hasCipher: false,
    moves: [ACTIVATE, 'the user turns to the next instance', 'the user activates as B', '3 min pass'],
  },
  'a sign-out holds though the store had never been read': {
    moves: [ACTIVATE, 'the store fails', 'the app crashes and restarts', 'the user signs out'],
  },
  'an activation replaces a verdict that could not be read': {
    moves: [
      ACTIVATE,
      'the vendor resets the client id of A',
      'the store fails',
      'the app crashes and restarts',
      ACTIVATE,
    ],
  },
  'instances whose clocks differ by an hour do not lock each other out': {
    instances: 3,
    notices: 'to the others',
    stayConnected: false,
    moves: [ACTIVATE, 'the app restarts with its clock an hour fast'],
  },
  'a stale save does not undo a sign-out that was saved without a look': {
    ...TABS,
    moves: [
      ACTIVATE,
      '1 s pass',
      'the next save hangs',
      'the app refreshes',
      'the user turns to the next instance',
      'the next load fails',
      'the user signs out',
      'storage works again',
    ],
  },
  'a sign-out that lands long after it was given up spares the next user': {
    ...TABS,
    swaps: true,
    moves: [
      ACTIVATE,
      'the next load fails',
      'the next save hangs',
      'the user signs out',
      '45 s pass',
      'the user turns to the next instance',
      'the user activates as B',
      'storage works again',
    ],
  },
  'a configured key that was reset is not presented while the keychain is locked': {
    configured: true,
    moves: ['the vendor resets the client id of A', 'the cipher fails', 'the app restarts'],
  },
  ...Object.fromEntries(
    ['the cipher fails', 'the store fails'].map((fault) => [
      `a refusal of the configured key counts though ${fault}`,
      {
        configured: true,
        moves: [
          'the app exits',
          'the vendor pauses A',
          fault,
          'the app restarts',
          'the service goes down',
          '45 s pass',
          '5 s pass',
          'storage works again',
          '45 s pass',
          '5 s pass',
          'the app crashes and restarts',
        ],
      },
    ]),
  ),
  'instances whose clocks differ by more than the time left do not ask without end': {
    instances: 4,
    notices: 'to all',
    term: '100 s',
    stayConnected: false,
    configured: true,
    moves: ['the app restarts with its clock 4 min fast'],
  },
  'instances whose clocks differ by an hour all keep a renewal': {
    instances: 3,
    notices: 'to all',
    users: 'accounts that need no license',
    term: '100 s',
    timeLeft: 'timestamp',
    stayConnected: false,
    moves: [ACTIVATE, 'the app restarts with its clock an hour fast'],
  },
  'an update with a new API key signs nobody out': { moves: [ACTIVATE, 'an update brings a new API key'] },
  'an update that adds a cipher signs nobody out': {
    hasCipher: false,
    moves: [ACTIVATE, 'an update adds a cipher'],
  },
});

test.run();
