/** Every element that is drawn as part of this one, through open shadow roots and slots. */
function* subtreeOf(element: Element): Generator<Element> {
  yield element;
  const slotted = (element as Partial<HTMLSlotElement>).assignedElements?.() ?? [];
  for (const child of [...slotted, ...(element.shadowRoot?.children ?? []), ...element.children]) {
    // A slotted child is reached through its slot.
    if (!child.assignedSlot || child.assignedSlot === element) yield* subtreeOf(child);
  }
}

function release(element: Element): void {
  const root = element.getRootNode() as Partial<DocumentOrShadowRoot>;
  const page = element.ownerDocument;
  if (element.matches('dialog[open]') && element.matches(':modal')) (element as HTMLDialogElement).close();
  if (root.fullscreenElement === element) page.exitFullscreen().catch(() => {});
  if (root.pointerLockElement === element) page.exitPointerLock();
}

/**
 * A hidden element that is modal, full screen or holds the pointer keeps the whole page from being used. This
 * ends all three within `container`, now and until the returned function is called.
 */
export function holdBackModals(container: Element): () => void {
  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records) {
      for (const node of type === 'attributes' ? [target] : addedNodes) {
        if (node.nodeType === node.ELEMENT_NODE) watch(node as Element);
      }
    }
  });
  const observe = (node: Node): void =>
    observer.observe(node, { subtree: true, childList: true, attributeFilter: ['open'] });
  const onSlotChange = (): void => watch(container);

  function watch(top: Element): void {
    for (const element of subtreeOf(top)) {
      release(element);
      if (element.shadowRoot) observe(element.shadowRoot);
      if (element === container || element.assignedSlot) observe(element);
    }
  }

  container.addEventListener('slotchange', onSlotChange);
  watch(container);
  return () => {
    container.removeEventListener('slotchange', onSlotChange);
    observer.disconnect();
  };
}
