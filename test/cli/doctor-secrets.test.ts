import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Redactor } from '../../src/cli/doctor/redactor.js';
import { suiteOf } from '../support/harness.js';
import { balancerSays, IDENTITY, startScriptedServer } from '../support/scripted-server.js';
import { closes, examine, on, READS, says } from './doctor-patient.js';

const test = suiteOf("doctor's report holds no secret");

const SECRETS = {
  apiKey: IDENTITY.apiKey,
  clientId: 'markerdevice',
  license: 'MARKER-LICENSE-77',
  login: 'markeruser',
  password: 'marker horse battery',
};
const ECHO = Object.values(SECRETS).join(' ');
const ACCOUNT = ['--login', SECRETS.login, '--client-id', SECRETS.clientId];
const input = SECRETS.password;

function assertClean({ stdout, stderr }: { stdout: string; stderr: string }) {
  assert.not.match(stdout + stderr, /marker|horse|battery|key-of-21|203\.0\.113|987654|TUFSS0VS/i);
}

test('what a server echoes, re-encodes or adds of its own stays out, while the shape stays in', async () => {
  const fields = JSON.stringify({
    status: 1,
    license: SECRETS.license,
    levels: { [SECRETS.license]: ECHO, [SECRETS.clientId]: 'marker' },
    comment: btoa(SECRETS.license),
    ip_address: '203.0.113.9',
    customer: { number: 987654, type: SECRETS.license },
  }).slice(1, -1);
  const chatty = on(2, ({ peer, reply }) => {
    peer.event(`"event_type":102,"content":{"version":"${ECHO}"}`);
    reply(fields);
  });
  const node = await startScriptedServer(
    'flat',
    { header: 'Resume-Id: marker-resume' },
    { header: 'Set-Cookie: marker=1' },
    says(0, `"status":1,"app_name":"${ECHO}","app_version":"marker"`),
    chatty,
    ...READS,
  );
  const endpoint = `${node.endpoint.replace('//', '//marker:marker@')}/marker?token=marker`;
  const balancer = balancerSays(200, JSON.stringify({ endpoint, location: 'marker' }));
  const report = await examine(
    'flat',
    [balancer],
    ['--license', SECRETS.license, '--client-id', SECRETS.clientId],
  );
  assert.is(report.verdicts.levels, 'holds');
  assertClean(report);
  assert.match(report.json[0].transcript.at(-1).text, '"ip_address":<string>,"customer":{"number":<number>');
});

test('a close reason keeps its plain words and loses the rest', async () => {
  const reason = `bad password ${SECRETS.password} for ${SECRETS.login}: ${SECRETS.apiKey.slice(0, 12)}`;
  const behaviours = [
    says(0, '"status":1,"app_name":"","app_version":""'),
    closes(3, 4100, reason),
    ...READS,
  ];
  const report = await examine('flat', behaviours, ACCOUNT, { input });
  assert.match(report.stderr, 'bad password <redacted>');
  assertClean(report);
});

test("a frame that is no JSON, and a balancer's complaint, are not quoted", async () => {
  const echoes = { packet: ({ peer, text }) => (peer.socket.send(`cannot parse ${text}`), true) };
  const complains = balancerSays(
    403,
    JSON.stringify({ error_code: 7, error_message: `no ${SECRETS.login}` }),
  );
  for (const [behaviour, code] of [
    [echoes, 'protocol_error'],
    [complains, 'balancer'],
  ] as const) {
    const report = await examine('flat', [behaviour], ACCOUNT, { input });
    assert.is(report.error?.code, code);
    assertClean(report);
  }
});

test('no secret survives as a name, a value or a word, wherever it stands', () => {
  const secrets = fc.oneof(
    fc.stringMatching(/^q[a-z]{5,20}$/),
    fc.stringMatching(/^[1-9]\d{5,14}$/),
    fc.uuid(),
  );
  const fields = fc.constantFrom('id', 'status', 'time_left', 'comment', 'levels');
  fc.assert(
    fc.property(secrets, fields, fc.jsonValue({ maxDepth: 2 }), (license, field, noise) => {
      const redactor = new Redactor({ ...IDENTITY, license });
      const frame = { noise, [license]: [license], [field]: license, payload: { [field]: Number(license) } };
      const shown = redactor.message(JSON.stringify(frame)) + redactor.prose(`no ${license}, x${license}`);
      return !shown.includes(license);
    }),
    { seed: 6, numRuns: 500 },
  );
});

test.run();
