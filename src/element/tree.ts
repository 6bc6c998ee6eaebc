// An element may sit in a shadow root, be slotted into one, or belong to another window's document.

/** The element, and then each one that it is drawn inside. */
export function* lineageOf(element: Element | null | undefined): Generator<Element> {
  while (element) {
    yield element;
    element =
      element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  }
}

export function isWithin(element: Element | null | undefined, container: Element): boolean {
  return [...lineageOf(element)].includes(container);
}

export function isDrawn(element: Element): boolean {
  return element.checkVisibility?.() ?? true;
}

/** The innermost focused element that can be seen from this one. Unlike `:focus`, it holds in a background window. */
export function focusedNear(element: Element): HTMLElement | undefined {
  const root = element.getRootNode() as Partial<DocumentOrShadowRoot>;
  let focused = root.activeElement ?? element.ownerDocument.activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  return focused && focused !== element.ownerDocument.body ? (focused as HTMLElement) : undefined;
}

export function hasFocus(element: Element): boolean {
  return isWithin(focusedNear(element), element);
}
