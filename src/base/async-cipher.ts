/** What `browserCipher` and `keychainCipher` give. Its declaration needs neither the DOM's types nor Node's. */
export interface AsyncCipher {
  encrypt(text: string): Promise<string>;
  decrypt(text: string): Promise<string>;
}
