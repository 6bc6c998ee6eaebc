/** The colours follow the page's `color-scheme`, so a page with no dark theme gets no dark card. */
export const STYLES = `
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
[part~=card], [part~=notice], [part~=progress] {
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
[part~=card] svg {
  display: block;
  width: 3.25em;
  height: 3.25em;
  margin: 0 auto 1em;
  padding: .8em;
  border-radius: 50%;
  background: color-mix(in srgb, var(--_tone) 13%, transparent);
  color: var(--_tone);
}
h2 { font-size: 1.3em; font-weight: 600; line-height: 1.25 }
[part~=message] { margin-top: .4em; color: var(--_muted); text-wrap: balance }
form { display: grid; margin-top: 1.5em }
label { display: grid; gap: .35em; text-align: start }
label:not([hidden]) ~ label { margin-top: .9em }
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
:where(input, button):focus-visible { outline: 2px solid var(--_accent); outline-offset: 2px }
input:focus-visible { outline-offset: -1px }
input[aria-invalid=true]:focus-visible { outline-color: var(--_error) }
[part~=error] { color: var(--_error); font-size: .875em; text-align: start }
[part~=error]:not(:empty) { margin-top: .6em }
[part~=outcome] { color: var(--_muted); font-size: .875em }
[part~=outcome]:not(:empty) { margin-top: .9em }
button { padding: .4em 1em; border: 1px solid transparent; background: none; color: var(--_accent); font-weight: 600; cursor: pointer }
button:hover { background: color-mix(in srgb, var(--_accent) 9%, transparent) }
button[aria-disabled=true] { cursor: progress }
[part~=primary] { margin-top: 1.15em; background: var(--_accent); color: var(--_on-accent) }
[part~=primary]:hover { background: color-mix(in srgb, var(--_accent) 88%, var(--_text)) }
[part~=secondary] { margin-top: .5em }
[part~=locked] form { margin-top: .35em }
::slotted([slot=footer]) { display: block; margin-top: 1em; font-size: .875em }
[part~=progress] { padding: 4em 1em; color: inherit; text-align: center; animation: appear .2s .4s backwards }
[part~=progress]::before, [part~=primary][aria-disabled=true]::before {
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
[part~=notice] {
  display: flex;
  align-items: center;
  gap: .7em;
  margin-bottom: 1em;
  padding-block: .25em;
  padding-inline: .9em .25em;
  border: 1px solid color-mix(in srgb, var(--_warning) 30%, var(--_background));
  border-radius: var(--_radius);
  background: color-mix(in srgb, var(--_warning) 7%, var(--_background));
  font-size: .875em;
}
[part~=notice] svg { width: 1.3em; color: var(--_warning) }
[part~=notice] span { flex: 1; padding-block: .35em }
[part~=notice] button { display: grid; flex: none; place-items: center; width: 2.75em; padding: 0 }
[part~=notice] button svg { color: var(--_muted) }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
@keyframes spin { to { rotate: 1turn } }
@keyframes appear { from { opacity: 0 } }
@media (prefers-reduced-motion) { ::before { animation: none !important } }
`;
