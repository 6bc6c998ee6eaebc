import { connectBare } from './bare-client.mjs';

const [balancerUrl, way, ca] = process.argv.slice(2);

async function getJson() {
  if (way === 'fetch') return (await fetch(balancerUrl)).json();
  const { get } = await import(`node:${way}`);
  let body = '';
  for await (const chunk of await new Promise((resolve) => get(balancerUrl, { ca }, resolve))) body += chunk;
  return JSON.parse(body);
}

await connectBare((await getJson()).endpoint, { ca });
process.stdout.write('authorized', () => process.exit());
