/** The page's one way to make an element. Strings become text nodes, so a server's words are never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** An element that `index.html` is known to hold. */
export function find<Found extends Element = HTMLElement>(selector: string): Found {
  return document.querySelector(selector) as Found;
}

/** Leaves the same content alone, so that a redraw does not undo a selection or swallow a click. */
export function fill(parent: Element, ...children: (Node | string)[]): void {
  const next = parent.cloneNode() as Element;
  next.append(...children);
  if (!next.isEqualNode(parent)) parent.replaceChildren(...next.childNodes);
}
