import { setImmediate } from 'node:timers/promises';
import { Stage } from './stage.js';

/** What every scene with a server has. */
export class PuppetStage extends Stage {
  puppet;

  /** Returns once the client has read all that was sent to it, and its answers have arrived. */
  async drain() {
    await setImmediate();
    this.puppet.link?.probe();
    await this.waitUntil(() => !this.puppet.link?.isBehind);
  }

  /** Waits for something to arrive, and takes it off the record. For the parts of a move that are only a means. */
  async consume(entry) {
    const { wire } = this.puppet;
    if (!(await this.waitUntil(() => wire.includes(entry)))) throw new Error(`No ${entry} came: ${wire}`);
    wire.splice(wire.indexOf(entry), 1);
  }

  async answer(entry, fields) {
    await this.consume(entry);
    this.puppet.reply(entry.replace(' again', ''), fields);
  }
}
