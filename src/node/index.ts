export { downloadToFile, type SavedFile } from './download-to-file.js';
export { loadClientId } from './load-client-id.js';
export { keychainCipher, type KeychainEntry } from './keychain-cipher.js';
