import { create, createIcon, write, type IconName } from './dom.js';

export interface Bar {
  readonly element: HTMLElement;
  show(icon: IconName, sentence: string): void;
}

/** One line with an icon and a button: a warning above the children, or a gate whose card is shown elsewhere. */
export function createBar(part: string, button: HTMLButtonElement): Bar {
  const icon = createIcon();
  const text = create('span');
  return {
    element: create('div', { part, class: 'bar', hidden: '' }, icon.element, text, button),
    show(name, sentence) {
      icon.draw(name);
      write(text, sentence);
    },
  };
}
