/** Calls `submit` once for each valid submission, also where a sandbox without `allow-forms` fires no event. */
export function onSubmit(form: HTMLFormElement, button: HTMLButtonElement, submit: () => void): void {
  let fallback: ReturnType<typeof setTimeout> | undefined;
  const submitIfValid = (): void => void (form.reportValidity() && submit());

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    clearTimeout(fallback);
    submit();
  });
  // The Enter key clicks this button too.
  button.addEventListener('click', (event) => {
    const view = form.ownerDocument.defaultView;
    // Password managers watch for the browser's own submission, so a top-level page tries that first.
    if (view === view?.top) return void (fallback = setTimeout(submitIfValid));
    event.preventDefault();
    submitIfValid();
  });
}
