/** The colours follow the page's `color-scheme`, so a page with no dark theme gets no dark card. */
const STYLES = `
:host {
  display: block;
  --_accent: var(--blazeauth-accent, light-dark(#2f54d9, #93abff));
  --_on-accent: var(--blazeauth-on-accent, light-dark(#fff, #0f1630));
  --_background: var(--blazeauth-background, light-dark(#fff, #1c2029));
  --_text: var(--blazeauth-text, light-dark(#181d29, #eceff5));
  --_muted: var(--blazeauth-muted, light-dark(#555f73, #a6afc1));
  --_border: var(--blazeauth-border, light-dark(#dce0e8, #363d4c));
  --_error: var(--blazeauth-error, light-dark(#b9232d, #ff9a9e));
  --_warning: var(--blazeauth-warning, light-dark(#945500, #f3bd66));
  --_radius: var(--blazeauth-radius, 8px);
}
:host([hidden]), [hidden] { display: none !important }
* { box-sizing: border-box; margin: 0 }
[tabindex='-1'] { outline: none }
[part~=card], .bar, [part~=progress] {
  color: var(--_text);
  font: 400 1em/1.5 system-ui, sans-serif;
  font-family: var(--blazeauth-font, system-ui, sans-serif);
  overflow-wrap: anywhere;
}
[part~=card] {
  --_tone: var(--_accent);
  width: min(25em, 100% - 1.5em);
  margin: 2em auto;
  padding: 2em min(2em, 6vw);
  border: 1px solid var(--_border);
  border-radius: calc(var(--_radius) * 2);
  background: var(--_background);
  box-shadow: 0 1px 2px #0000000d, 0 12px 32px -12px #00000024;
  text-align: center;
}
[part~=locked] { --_tone: var(--_warning) }
svg { flex: none; fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linecap: round; stroke-linejoin: round }
header svg {
  display: block;
  width: 3.25em;
  height: 3.25em;
  margin: 0 auto 1em;
  padding: .8em;
  border-radius: 50%;
  background: color-mix(in srgb, var(--_tone) 13%, transparent);
  color: var(--_tone);
}
h2, [part~=message], [part~=outcome], [part~=checking], [part~=progress], button { unicode-bidi: plaintext }
[part~=error], .bar span { unicode-bidi: plaintext }
h2 { font-size: 1.3em; font-weight: 600; line-height: 1.25 }
[part~=message] { margin-top: .4em; color: var(--_muted); text-wrap: balance }
form { display: grid; margin-top: 1.5em }
label { display: grid; gap: .35em; text-align: start }
.field { position: relative }
.field:not([hidden]) ~ .field { margin-top: .9em }
label span { font-size: .875em; font-weight: 600 }
input, button { min-width: 0; min-height: 2.75em; border-radius: var(--_radius); font: inherit }
input {
  width: 100%;
  padding: 0 .75em;
  border: 1px solid color-mix(in srgb, var(--_muted) 75%, var(--_background));
  background: none;
  color: inherit;
}
input[name=key] { font-family: ui-monospace, monospace }
input[aria-invalid=true] { border-color: var(--_error); outline-color: var(--_error) }
:where(input, button, a):focus-visible { outline: 2px solid var(--_accent); outline-offset: 2px }
input:focus-visible { outline-offset: -1px }
input[aria-invalid=true]:focus-visible { outline-color: var(--_error) }
[part~=error] { color: var(--_error); font-size: .875em; text-align: start }
[part~=error]:not(:empty) { margin-top: .6em }
[part~=outcome] { color: var(--_muted); font-size: .875em }
[part~=outcome]:not(:empty) { margin-top: .6em }
button { padding: .4em 1em; border: 1px solid transparent; background: none; color: var(--_accent); font-weight: 600; cursor: pointer }
button:hover { background: color-mix(in srgb, var(--_accent) 9%, transparent) }
button[aria-disabled=true] { cursor: progress }
[part~=primary] { margin-top: 1.15em; background: var(--_accent); color: var(--_on-accent) }
[part~=primary]:hover { background: color-mix(in srgb, var(--_accent) 88%, var(--_text)) }
.choices { display: flex; flex-wrap: wrap; justify-content: center; margin-top: .5em }
.choices button { flex: 1 1 auto; padding-inline: .6em; font-size: .94em }
[part~=locked] form { margin-top: .35em }
[part~=locked] .field { margin-top: .9em }
[part~=reveal] { position: absolute; right: 0; bottom: 0; display: grid; place-items: center; width: 2.75em; padding: 0; color: var(--_muted) }
[part~=reveal] svg { width: 1.25em }
input[autocomplete=new-password] { padding-right: 2.75em }
::-ms-reveal { display: none }
[part~=checking] { margin-top: .6em; color: var(--_muted); font-size: .8125em; text-wrap: balance }
.links { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 1.5em; margin-top: .6em; font-size: .875em }
a { padding-block: .3em; border-radius: 2px; color: var(--_muted); text-underline-offset: .2em }
a:hover { color: var(--_accent) }
[part~=user] {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  justify-content: center;
  gap: 0 .75em;
  margin-block: 1.15em -1.4em;
  padding-top: .8em;
  border-top: 1px solid var(--_border);
  color: var(--_muted);
  font-size: .875em;
  text-align: start;
}
[part~=user]:has(bdi:not([hidden])) { justify-content: space-between }
[part~=user] bdi { padding-block: .4em }
[part~=sign-out] { margin-inline: -.6em; padding-inline: .6em }
dl { margin-top: 1.25em; padding: .35em .9em; border-radius: var(--_radius); background: color-mix(in srgb, var(--_muted) 8%, var(--_background)); font-size: .875em; text-align: start }
dl div { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 1em; padding-block: .4em }
dt { color: var(--_muted) }
dd { font-weight: 500 }
[part~=device] { font: .875em/1.7 ui-monospace, monospace; user-select: all }
[part~=account] { padding-top: 1.5em; padding-inline: min(1.5em, 6vw) }
[part~=account] header { display: grid; grid-template-columns: auto 1fr; align-content: center; column-gap: .9em; text-align: start }
[part~=account] header svg, [part~=account] ::slotted([slot=logo]) { grid-row: span 2; width: 2.9em; height: 2.9em; margin: 0 }
[part~=account] header svg { padding: .7em }
[part~=account] h2 { justify-self: start; font-size: 1.15em }
[part~=account] [part~=message] { justify-self: start; margin-top: .1em; font-size: .875em; text-wrap: wrap }
[part~=account] form { margin-top: 0 }
[part~=account] .choices { gap: .5em; margin-top: 1em }
[part~=account] .choices button { border-color: var(--_border) }
dialog { width: 100%; max-width: none; max-height: 100%; margin: auto; padding: 0; border: 0; background: none }
::slotted([slot=footer]) { display: block; margin-top: 1.5em; font-size: .875em }
[part~=progress] { padding: 4em 1em; color: inherit; text-align: center; animation: appear .2s .4s backwards }
[part~=progress]::before, [aria-disabled=true]::before {
  content: '';
  display: inline-block;
  box-sizing: border-box;
  width: 1em;
  height: 1em;
  margin-inline-end: .6em;
  border: 2px solid;
  border-right-color: transparent;
  border-radius: 50%;
  vertical-align: -.125em;
  animation: spin .8s linear infinite;
}
.bar {
  --_tone: var(--_warning);
  display: flex;
  align-items: center;
  gap: .7em;
  margin-bottom: 1em;
  padding-block: .25em;
  padding-inline: .9em .25em;
  border: 1px solid color-mix(in srgb, var(--_tone) 30%, var(--_background));
  border-radius: var(--_radius);
  background: color-mix(in srgb, var(--_tone) 7%, var(--_background));
  font-size: .875em;
}
.quiet, [part~=summary] { --_tone: var(--_muted) }
[part~=summary] button { flex: none; max-width: 40% }
.bar svg { width: 1.3em; color: var(--_tone) }
.bar span { flex: 1; padding-block: .35em }
[part~=notice] button { display: grid; flex: none; place-items: center; width: 2.75em; padding: 0 }
[part~=notice] button svg { color: var(--_muted) }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
@keyframes spin { to { rotate: 1turn } }
@keyframes appear { from { opacity: 0 } }
@media (prefers-reduced-motion) { ::before { animation: none !important } }
`;

/** A sheet belongs to one document, and a shadow root loses it when its element moves to another. */
const sheets = new WeakMap<Document, CSSStyleSheet>();

/** A strict Content Security Policy refuses a style element, but not this. */
export function adoptStyles(root: ShadowRoot): void {
  const page = root.ownerDocument;
  if (!page.defaultView) return;
  let sheet = sheets.get(page);
  if (!sheet) {
    sheets.set(page, (sheet = new page.defaultView.CSSStyleSheet()));
    // jsdom lacks the method.
    sheet.replaceSync?.(STYLES);
  }
  // The page may have added sheets of its own.
  const adopted = root.adoptedStyleSheets ?? [];
  if (!adopted.includes(sheet)) root.adoptedStyleSheets = [sheet, ...adopted];
}
