/** A page's `lang` is often malformed, as in `en_US`, and then the user's own locale does. */
function inLocale(locale: string | undefined, format: (locale?: string) => string): string {
  try {
    return format(locale);
  } catch {
    return format();
  }
}

/** "May 4 at 3:30 PM" */
export function formatTime(time: number, locale: string | undefined): string {
  const style = { month: 'long', day: 'numeric', hour: 'numeric', minute: '2-digit' } as const;
  return inLocale(locale, (each) => new Date(time).toLocaleString(each, style));
}

/** "May 4, 2030" */
export function formatDate(time: number, locale: string | undefined): string {
  const style = { year: 'numeric', month: 'long', day: 'numeric' } as const;
  return inLocale(locale, (each) => new Date(time).toLocaleDateString(each, style));
}

/** "in 5 minutes", rounded up so that the wait is over by then. */
export function formatWait(wait: number, locale: string | undefined): string {
  const seconds = Math.min(wait, Number.MAX_SAFE_INTEGER) / 1000;
  const [unit, length] =
    seconds > 7200
      ? (['hour', 3600] as const)
      : seconds > 90
        ? (['minute', 60] as const)
        : (['second', 1] as const);
  return inLocale(locale, (each) =>
    new Intl.RelativeTimeFormat(each).format(Math.ceil(seconds / length), unit),
  );
}
