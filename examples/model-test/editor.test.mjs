// After `npm run build`: node --test examples/model-test/editor.test.mjs
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lifecyclePath, lifecyclePaths } from 'blazeauth-session/testing';
import { startEditor } from './editor.mjs';

// One statement of what must always hold, checked after every step of every path.
const editor = {
  start: startEditor,
  check(app, expected) {
    assert.equal(app.canExport, expected.isEntitled);
    assert.equal(app.banner === '', expected.isEntitled);
    assert.equal(app.isOffline, !expected.isConnected);
  },
  stop: (app) => app.quit(),
};

for (const path of lifecyclePaths()) test(path.name, () => path.run(editor));

// A path of your own, for a story that deserves its own assertion.
test('a long outage asks the user to go online', () =>
  lifecyclePath(['the link breaks', 'the grace runs out']).run({
    ...editor,
    check(app, { step }) {
      assert.equal(app.banner, step === 'the grace runs out' ? 'Go online to check your license.' : '');
    },
  }));
