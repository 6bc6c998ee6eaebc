export { loadClientId } from './load-client-id.js';
