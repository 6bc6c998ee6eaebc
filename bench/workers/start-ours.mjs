import { openSession } from 'blazeauth-session';

const [balancerUrl] = process.argv.slice(2);
await openSession({
  balancerUrl,
  apiKey: 'B'.repeat(21),
  clientId: 'bench-device',
  license: 'BENCH-LICENSE',
});
process.stdout.write('authorized', () => process.exit());
