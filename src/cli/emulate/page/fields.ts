import type { Field } from '../panel-actions.js';
import { MAX_UPLOAD_BYTES } from '../panel-messages.js';
import { capitalized, element } from './dom.js';

interface Look {
  readonly label?: string;
  readonly hint?: string;
  /** An input's type, or a control of that name. */
  readonly type?: 'number' | 'password' | 'checkbox' | 'file' | 'datetime-local' | 'textarea' | 'select';
  readonly choices?: readonly string[];
}

export type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** A field that is not named here is a line of text. */
const LOOKS: Readonly<Record<string, Look>> = {
  key: { hint: '6 to 64 characters.' },
  levels: { hint: 'With commas between, such as basic, pro.' },
  days: { type: 'number' },
  duration: {
    label: 'Days from activation',
    type: 'number',
    hint: 'Without this or an end, it is endless.',
  },
  expires: { label: 'Fixed end', type: 'datetime-local' },
  status: { type: 'select', choices: ['active', 'expired', 'paused', 'blacklisted'] },
  'client-id': { label: 'Client id of the device' },
  login: { label: 'Login or email' },
  password: { type: 'password', hint: 'Use a made-up one.' },
  keys: { label: 'License keys', hint: 'With commas between.' },
  content: { type: 'textarea' },
  text: { type: 'textarea' },
  protected: { label: 'Only authorized users can read it', type: 'checkbox' },
  paused: { type: 'checkbox' },
  upload: { label: 'Or upload a file', type: 'file', hint: `Up to ${MAX_UPLOAD_BYTES / 1e6} MB.` },
  bytes: { label: 'Size in bytes', type: 'number' },
  event: { hint: 'A name from the list, or any number.' },
  pairs: { label: 'Content', hint: 'Such as version=2.0, with commas between.' },
};

function controlOf({ type, choices = [] }: Look, attributes: Record<string, string>): Control {
  if (type === 'select')
    return element(type, attributes, ...choices.map((text) => element('option', {}, text)));
  if (type === 'textarea') return element(type, { ...attributes, rows: '5' });
  const bounds = type === 'number' && { min: '0', step: 'any' };
  return element('input', { ...attributes, ...bounds, type: type ?? 'text' });
}

/** A labelled control. `suggestions` are offered beside whatever is typed. */
export function drawField(
  { name, isRequired }: Field,
  value = '',
  suggestions?: readonly string[],
): HTMLElement {
  const look = LOOKS[name] ?? {};
  const { label = capitalized(name), hint, type } = look;
  const id = `field-${name}`;
  const control = controlOf(look, {
    id,
    name,
    spellcheck: 'false',
    ...(hint && { 'aria-describedby': `${id}-hint` }),
    ...(suggestions && { list: `${id}-list` }),
  });
  // A variable's content may be empty.
  control.required = isRequired && type !== 'textarea';
  if (type === 'checkbox') (control as HTMLInputElement).checked = value !== '';
  else if (value) control.value = value;
  const isMarked = !isRequired && type !== 'checkbox' && type !== 'select';
  return element(
    'div',
    { class: `field ${type ?? 'text'}` },
    element('label', { for: id }, label, isMarked && element('span', {}, ' (optional)')),
    control,
    !!hint && element('p', { id: `${id}-hint` }, hint),
    !!suggestions &&
      element('datalist', { id: `${id}-list` }, ...suggestions.map((text) => element('option', {}, text))),
  );
}

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    if (file.size > MAX_UPLOAD_BYTES)
      throw new Error(
        `The file is larger than ${MAX_UPLOAD_BYTES / 1e6} MB. Generate a file of its size instead.`,
      );
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve((reader.result as string).replace(/^data:(.*,)?/, '')));
    reader.addEventListener('error', () => reject(new Error('The file cannot be read. Choose it again.')));
    reader.readAsDataURL(file);
  });
}

/** A control's value, as the action expects it. */
export async function valueOf(control: Control): Promise<string> {
  if (!(control instanceof HTMLInputElement) || control.type === 'password') return control.value;
  if (control.type === 'checkbox') return control.checked ? 'on' : '';
  if (control.files?.[0]) return base64Of(control.files[0]);
  if (control.type === 'datetime-local' && control.value) return new Date(control.value).toISOString();
  return control.value.trim();
}
