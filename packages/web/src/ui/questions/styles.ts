export const DIALOG_STYLES = `
dialog {
  width: 29em;
  max-width: calc(100% - 32px);
  max-height: calc(100dvh - 32px);
  padding: 0;
  border-radius: calc(var(--radius) * 1.25);
  box-shadow: 0 24px 64px -12px #00000059;
  font-size: 0.9375em;
  overscroll-behavior: contain;
  scroll-padding: 3em 0 6em;
}
dialog::backdrop { background: var(--tesseron-backdrop, #0c0d1480); }
.question { display: grid; gap: 1.1em; padding: 1.5em 1.5em 0.3em; }
.asker { display: flex; align-items: center; gap: 0.45em; margin-bottom: 0.6em; }
.asker .icon { color: var(--accent); }
h2 { font-size: 1.2em; font-weight: 600; line-height: 1.35; white-space: pre-line; }
.destination { display: grid; gap: 0.5em; }
.answers { position: sticky; bottom: 0; display: flex; flex-wrap: wrap; justify-content: end; gap: 0.6em; padding: 1.1em 1.5em 1.4em; background: var(--background); }
.answers button { min-width: 6.5em; min-height: 2.6em; }

.field { min-width: 0; margin: 0; padding: 0; border: 0; }
.name { display: block; padding: 0; font-size: 0.93em; font-weight: 550; }
.name .muted { margin-inline-start: 0.2em; font-size: 1em; font-weight: 400; }
.entry {
  display: block;
  width: 100%;
  height: 2.6em;
  margin-top: 0.4em;
  padding: 0 0.7em;
  border: 1px solid color-mix(in srgb, var(--muted) 70%, var(--background));
  border-radius: calc(var(--radius) * 0.6);
  background: var(--background);
  color: inherit;
  font: inherit;
  outline-offset: -1px;
}
/* The arrow is two gradients, because a strict policy would block a data: image. */
select.entry {
  --stroke: transparent 42%, var(--muted) 43% 57%, transparent 58%;
  padding-right: 2.2em;
  background: linear-gradient(45deg, var(--stroke)) right 17px center / 6px 6px no-repeat,
    linear-gradient(135deg, var(--stroke)) right 12px center / 6px 6px no-repeat var(--background);
  appearance: none;
}
@media (forced-colors: active) { select.entry { appearance: auto; } }
:is(.entry, .file)[aria-invalid='true'] { border-color: var(--danger); outline-color: var(--danger); }
#file-hint { overflow-wrap: anywhere; }
.file {
  width: 100%;
  margin-top: 0.7em;
  padding: 1em;
  border: 1px dashed color-mix(in srgb, var(--muted) 70%, var(--background));
  border-radius: calc(var(--radius) * 0.6);
  color: inherit;
  font: inherit;
}
.file::file-selector-button {
  margin-inline-end: 0.8em;
  padding: 0.45em 0.9em;
  border: 1px solid var(--border);
  border-radius: calc(var(--radius) * 0.6);
  background: var(--background);
  color: inherit;
  font: inherit;
  font-weight: 550;
  cursor: pointer;
}
.options { display: flex; flex-wrap: wrap; gap: 0.1em 1.3em; margin-top: 0.3em; }
.option { display: flex; align-items: center; gap: 0.55em; min-height: 1.8em; cursor: pointer; }
.option input { flex: none; width: 1.15em; height: 1.15em; margin: 0; font: inherit; accent-color: var(--accent); }
.problem { margin-top: 0.35em; color: var(--danger); font-size: 0.9em; }
.question > .problem { margin: 0; padding: 0.6em 0.8em; border-radius: calc(var(--radius) / 2); background: color-mix(in srgb, var(--danger) 9%, transparent); white-space: pre-line; }

/* At 16px, a phone does not zoom in on a focused field. */
@media (max-width: 480px) {
  dialog { margin-bottom: 16px; font-size: 1em; }
  .answers button { flex: 1; }
}
@media (prefers-reduced-motion: no-preference) { dialog[open] { animation: appear 0.16s ease-out; } }
/* A line above the buttons, for as long as more of the form is hidden behind them. */
@supports (animation-timeline: scroll()) { .answers { animation: more linear; animation-timeline: scroll(); } }
@keyframes more { 0%, 99% { box-shadow: 0 -1px var(--border), 0 -10px 14px -10px #00000040; } }
@keyframes appear { from { translate: 0 8px; } }
`;
