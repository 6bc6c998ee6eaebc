import { ACTIONS, formFieldsOf, type ActionName, type Values } from '../panel-actions.js';
import { send } from './connection.js';
import { capitalized, data, find, refocus } from './dom.js';
import { drawField, valueOf, type Control } from './fields.js';
import { toast } from './toast.js';

/** An action as a button offers it. */
export interface Offer {
  readonly action: ActionName;
  /** In place of the action's own. */
  readonly label?: string;
  /** The values that say what it applies to. The form does not ask for these. */
  readonly subject?: Values;
  readonly defaults?: Values;
  readonly suggestions?: Readonly<Record<string, readonly string[]>>;
}

export const labelOf = ({ action, label }: Offer): string => label ?? ACTIONS[action].label;
export const isDestructive = ({ action }: Offer): boolean => action.startsWith('delete');
const subjectOf = ({ subject = {} }: Offer): string => Object.values(subject).join(' ');

const fieldsToAsk = ({ action, subject = {} }: Offer): ReturnType<typeof formFieldsOf> =>
  formFieldsOf(ACTIONS[action]).filter(({ name }) => !(name in subject));

/** Whether it opens a form, to ask for values or for a confirmation. */
export const needsForm = (offer: Offer): boolean => isDestructive(offer) || fieldsToAsk(offer).length > 0;

async function submit(offer: Offer, values: Values = {}): Promise<string | undefined> {
  const failure = await send(offer.action, { ...values, ...offer.subject });
  const subject = subjectOf(offer);
  if (!failure) toast(`${labelOf(offer)}${subject && ` (${subject})`}: done.`);
  return failure;
}

function openForm(offer: Offer): void {
  const [dialog, form] = [find<HTMLDialogElement>('dialog'), find<HTMLFormElement>('form')];
  const [error, submitButton] = [find('#form-error'), find('#submit')];
  const opener = document.activeElement;
  const subject = subjectOf(offer);
  find('#form-title').replaceChildren(labelOf(offer), ...(subject ? [' ', data(subject)] : []));
  const warning = isDestructive(offer) ? ' This cannot be undone.' : '';
  find('#form-does').textContent = `${capitalized(ACTIONS[offer.action].does)}.${warning}`;
  find('#form-fields').replaceChildren(
    ...fieldsToAsk(offer).map((field) =>
      drawField(field, offer.defaults?.[field.name], offer.suggestions?.[field.name]),
    ),
  );
  error.replaceChildren();
  submitButton.textContent = labelOf(offer);
  submitButton.className = isDestructive(offer) ? 'primary danger' : 'primary';
  find('#cancel').onclick = () => dialog.close();
  dialog.onclose = () => dialog.open || refocus(opener);

  let isSending = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (isSending) return;
    isSending = true;
    const controls = [...form.querySelectorAll<Control>('[name]')];
    const failure = await Promise.all(
      controls.map(async (control) => [control.name, await valueOf(control)]),
    ).then(
      (values) => submit(offer, Object.fromEntries(values)),
      ({ message }: Error) => message,
    );
    isSending = false;
    if (failure) error.textContent = failure;
    else dialog.close();
  };
  dialog.showModal();
}

export async function perform(offer: Offer): Promise<void> {
  if (needsForm(offer)) return openForm(offer);
  const failure = await submit(offer);
  if (failure) toast(failure, true);
}
