import { connectBare } from './bare-client.mjs';

const [balancerUrl, way] = process.argv.slice(2);

async function getJson() {
  if (way === 'fetch') return (await fetch(balancerUrl)).json();
  const { get } = await import('node:http');
  let body = '';
  for await (const chunk of await new Promise((resolve) => get(balancerUrl, resolve))) body += chunk;
  return JSON.parse(body);
}

await connectBare((await getJson()).endpoint);
process.stdout.write('authorized', () => process.exit());
