import { connectInspector } from 'blazeauth-session/inspect';

const { apiKey, options } = await (await fetch('/emulator.json')).json();
const inspectorUrl = new URLSearchParams(location.search).get('inspect');

/** A real application has only its API key here. The rest leads to the emulator, and to `?inspect=<url>`. */
export const service = {
  apiKey,
  ...options,
  ...(inspectorUrl && { inspect: connectInspector(inspectorUrl).inspect }),
};
