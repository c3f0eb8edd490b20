export const CARD_STYLES = `
:host([position]) {
  --gap: var(--tesseron-offset, 16px);
  position: fixed;
  z-index: var(--tesseron-z-index, 2147483000);
  inset: auto var(--gap) max(var(--gap), env(safe-area-inset-bottom)) auto;
  max-width: calc(100% - 2 * var(--gap));
}
:host([position^='top']) { top: var(--gap); bottom: auto; }
:host([position$='left']) { left: var(--gap); right: auto; }
:host([position]) .card {
  max-height: calc(100dvh - 2 * var(--gap));
  overflow-y: auto;
}
:host([position]) :is(.card, .launcher), .over-modal {
  box-shadow: var(--tesseron-shadow, 0 1px 3px #0000001a, 0 12px 32px -8px #00000038);
}
:host([position^='bottom']) .toggle .icon { scale: 1 -1; }
@media print { :host([position]) { display: none !important; } }

.card, .launcher { --tone: var(--muted); position: relative; }
:is(.card, .launcher):is([data-phase='code'], [data-phase='connecting'], [data-phase='inviting'], [data-phase='approved']) { --tone: var(--accent); }
:is(.card, .launcher)[data-phase='paired'] { --tone: var(--success); }
:is(.card, .launcher):is([data-phase='waiting'], [data-phase='reconnecting']) { --tone: var(--warning); }
:is(.card, .launcher)[data-phase='failed'] { --tone: var(--danger); }

/* The launcher comes first, so that Tab goes on into the card, and keeps its corner as that opens. */
:host([launcher]) { display: flex; flex-direction: column; gap: 0.6em; pointer-events: none; }
:host([launcher][position^='bottom']) { flex-direction: column-reverse; }
:host([launcher][position]) .card { max-height: calc(100dvh - 2 * var(--gap) - 4em); }
:host([data-folded]) { width: fit-content; }
:host([position$='right']) .launcher { margin-left: auto; }
:host([position$='left']) .launcher { margin-right: auto; }
button.launcher { display: grid; place-items: center; width: 3.2em; height: 3.2em; padding: 0; border-radius: 50%; color: var(--tone); }
button.launcher[data-phase='idle'] { color: var(--accent); }
button.launcher[aria-expanded='true'] { color: var(--muted); }
.launcher[data-phase='paired'][aria-expanded='false']::after {
  content: '';
  position: absolute;
  inset: 0 0 auto auto;
  border: 0.4em solid;
  border-radius: 50%;
  outline: 2px solid var(--background);
}
.launcher .icon { width: 1.45em; height: 1.45em; }
.launcher[aria-expanded='true'] .spark, .launcher[aria-expanded='false'] .close { display: none; }

.card.over-modal { position: fixed; inset: var(--tesseron-offset, 16px) 0 auto; width: min(25.7em, 100% - 32px); margin: 0 auto; padding: 0; }
.over-modal .activity { border: 0; }
.over-modal .call:not([data-outcome='running']) { display: none; }

.bar { display: flex; align-items: center; gap: 0.3em; min-height: 4.4em; padding: 0.6em 0.45em 0.6em 0.8em; }
.badge {
  display: grid;
  flex: none;
  place-items: center;
  width: 2.4em;
  height: 2.4em;
  border-radius: calc(var(--radius) * 0.7);
  background: color-mix(in srgb, var(--tone) 14%, transparent);
  color: var(--tone);
}
.summary { flex: 1; min-width: 0; margin-inline: 0.45em 0.2em; border-radius: 2px; line-height: 1.3; }
.summary span, .summary strong { display: block; }
.summary .muted { font-size: 0.86em; font-variant-numeric: tabular-nums; }
.summary strong { max-height: 6.5em; overflow: hidden; font-weight: 600; }
[data-phase='code'] .summary strong { font: 700 1.4em / 1.2 var(--mono); letter-spacing: 0.08em; user-select: all; }
.toggle { display: grid; place-items: center; width: 2em; padding: 0; border-color: transparent; color: var(--muted); }
.toggle[aria-expanded='true'] .icon { rotate: 180deg; }

.help, .by-hand { display: grid; gap: 0.7em; padding: 0.85em 0.9em; border-top: 1px solid var(--border); }
.notes { display: grid; gap: 0.6em; color: var(--muted); font-size: 0.93em; }
.help button { justify-self: start; font-size: 0.93em; }
.by-hand { gap: 0.4em; }

.remember { display: grid; gap: 0.4em; padding: 0.45em 0.9em; border-top: 1px solid var(--border); }
.row { display: flex; align-items: center; justify-content: space-between; gap: 0 0.7em; }
.row button { font-size: 0.93em; }
.choices { flex-wrap: wrap; gap: 0; margin-inline: -0.5em; }
button.quiet { flex: initial; padding: 0 0.55em; border-color: transparent; color: var(--muted); font-size: 0.9em; font-weight: 500; }
button.quiet[aria-expanded] { color: var(--accent); }
.failure { color: var(--danger); font-size: 0.9em; }
/* Above the buttons, so that opening it cannot move the one that forgets under the pointer. */
.spare { order: -1; padding-top: 0.4em; }
.spare strong { font: 700 1.25em / 1.4 var(--mono); letter-spacing: 0.06em; user-select: all; }
.spare .by-hand { padding: 0.5em 0 0; border: 0; }

.activity { max-height: 17em; overflow-y: auto; border-top: 1px solid var(--border); outline-offset: -2px; scrollbar-width: thin; }
.activity ul { padding: 0.3em 0; }
.call { display: grid; grid-template-columns: 2.4em minmax(0, 1fr) auto; align-items: center; column-gap: 0.75em; padding: 0.45em 0.9em 0.45em 0.8em; }
.call > :first-child { display: grid; place-items: center; }
.call .icon.running { color: var(--accent); }
.call .icon.done { color: var(--success); }
.call .icon.stopped { color: var(--muted); }
.call .icon.error { color: var(--danger); }
.call b { font-weight: 550; }
.call p { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.call[data-outcome='error'] p.muted { max-height: 4.2em; white-space: normal; }
.call button { min-height: 2.1em; font-size: 0.9em; }
progress { display: block; width: 100%; height: 4px; margin: 0.4em 0 0.15em; overflow: hidden; border: 0; border-radius: 2px; background: var(--border); appearance: none; }
progress::-webkit-progress-bar { background: none; }
progress::-webkit-progress-value { background: var(--accent); }
progress::-moz-progress-bar { background: var(--accent); }

@media (prefers-reduced-motion: no-preference) {
  .icon.running { animation: spin 0.9s linear infinite; }
  :is([data-phase='connecting'], [data-phase='reconnecting']) .badge .icon { animation: pulse 0.8s ease-in-out infinite alternate; }
  .toggle .icon { transition: rotate 0.15s; }
  progress::-webkit-progress-value { transition: width 0.2s; }
}
@media (forced-colors: active) { progress { height: auto; appearance: auto; } }
@keyframes spin { to { rotate: 360deg; } }
@keyframes pulse { to { opacity: 0.35; } }
`;
