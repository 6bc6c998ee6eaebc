import { element, fill, find } from './element.js';
import { listRows } from './list-rows.js';
import { actorTree, type Branch } from './model/actor-tree.js';
import type { Life, Moment } from './model/moment.js';
import { subjectOf } from './model/row-of.js';
import { leadingState, standingText, toneOf } from './model/tone.js';

// An application may spawn an actor for each item of a list.
const MAX_ROWS = 200;

function contentOf({ life: { last }, depth }: Branch): Node[] {
  const subject = element('span', depth > 0 ? 'subject child' : 'subject', subjectOf(last.actor));
  subject.style.setProperty('--depth', String(Math.min(depth, 8)));
  const status = element('span', last.isRunning ? 'status running' : 'status', standingText(last));
  status.dataset['tone'] = toneOf(last, leadingState(last));
  status.title = last.state;
  return [subject, status];
}

/** The tree of who runs whom. */
export function showActors(moment: Moment, withInner: boolean, selected: Life | undefined): void {
  const tree = actorTree(moment, withInner);
  const rows = tree.slice(0, MAX_ROWS).map((branch) => ({ life: branch.life, content: contentOf(branch) }));
  listRows(find('#actors ul'), rows, selected).forEach((row, index) => {
    row.ariaLevel = String((tree[index]?.depth ?? 0) + 1);
  });
  fill(
    find('#actors .caption'),
    tree.length > MAX_ROWS ? `the first ${MAX_ROWS} of ${tree.length}` : 'who runs whom',
  );
}
