import { median, quantile, ratio } from './samples.mjs';

const format = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** Prints each contender's median, the range of the middle half, and its ratio to the first contender. */
export function printTable(title, samples) {
  const [floor] = Object.values(samples);
  console.log(`\n${title} (${floor.length} rounds)`);
  for (const [name, values] of Object.entries(samples)) {
    const spread = `${format(quantile(values, 0.25))} to ${format(quantile(values, 0.75))}`;
    const cells = [name.padEnd(28), format(median(values)).padStart(9), spread.padStart(22)];
    console.log(`  ${cells.join('')}${ratio(values, floor).toFixed(2).padStart(8)}`);
  }
}
