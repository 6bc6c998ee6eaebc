import type { Progress } from '../../download/download-options.js';
import type { Channel } from './channel.js';
import { formatBytes, formatDuration } from './format.js';

// Smooth to the eye, and cheap over a slow terminal.
const REDRAW_INTERVAL = 100;
// A rate measured over less time than this is mostly noise.
const SETTLING_TIME = 500;
const WIDEST_BAR = 30;
const FIGURES_WIDTH = 60;

/** An `onProgress` listener: a bar on a terminal, and elsewhere a plain line at each tenth of the file. */
export function progressBar(channel: Channel): (progress: Progress) => void {
  let first: { readonly received: number; readonly at: number } | undefined;
  let drawnAt = -Infinity;
  let loggedTenth = -1;

  return ({ received, total }) => {
    const now = performance.now();
    // What an earlier run fetched must not count towards the rate, and a transfer may start over.
    if (!first || received < first.received) first = { received, at: now };
    const share = total > 0 ? Math.min(received / total, 1) : 1;
    const amount = `${String(Math.floor(share * 100)).padStart(3)}%  ${formatBytes(received)} of ${formatBytes(total)}`;

    if (!channel.isLive) {
      const tenth = Math.floor(share * 10);
      if (tenth !== loggedTenth) channel.line(amount);
      loggedTenth = tenth;
    } else if (now - drawnAt >= REDRAW_INTERVAL || share === 1) {
      drawnAt = now;
      const rate = now - first.at < SETTLING_TIME ? 0 : (received - first.received) / (now - first.at);
      const pace =
        rate > 0 ? `  ${formatBytes(rate * 1000)}/s  ${formatDuration((total - received) / rate)} left` : '';
      const width = Math.max(0, Math.min(WIDEST_BAR, channel.width - FIGURES_WIDTH));
      const bar = '█'.repeat(Math.round(share * width)).padEnd(width, '░');
      channel.status(`${bar} ${amount}${pace}`);
    }
  };
}
