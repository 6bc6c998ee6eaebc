import { parseSeed, type EmulatorSeed } from '../../emulator/index.js';
import { readJsonFile } from './read-json-file.js';

export function readSeedFile(path: string): Promise<EmulatorSeed> {
  return readJsonFile(path, { parse: parseSeed, ifEmpty: 'Put {} in it for the sample data' });
}
