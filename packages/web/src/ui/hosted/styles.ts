export const HOSTED_STYLES = `
.hosted { padding: 0.45em 0.9em; border-top: 1px solid var(--border); }
.hosted .row > :first-child { min-width: 0; }
.hosted > .row:not(.choices) > button { flex: none; margin-inline: auto -0.5em; }
.outcome { padding: 0.35em 0; }
button.quiet.accent { color: var(--accent); }

.agents { max-height: 14em; margin-inline: -0.3em; padding-inline: 0.3em; overflow-y: auto; scrollbar-width: thin; }
.agents li { padding: 0.4em 0; line-height: 1.35; }
.agents li + li { border-top: 1px solid var(--border); }
.agents .muted { display: inline-block; margin-inline-end: 0.8em; }
.agent-name { overflow: hidden; font-weight: 550; text-overflow: ellipsis; white-space: nowrap; }

.steps { display: grid; gap: 0.8em; margin: 0; padding: 0.45em 0 0.3em; list-style: none; counter-reset: step; }
.agents:not([hidden]) + * .steps { margin-top: 0.3em; padding-top: 0.8em; border-top: 1px solid var(--border); }
.steps li { display: grid; gap: 0.45em; counter-increment: step; }
.steps li > p { display: flex; gap: 0.55em; }
.steps li > p::before {
  content: counter(step);
  flex: none;
  width: 1.65em;
  height: 1.65em;
  border-radius: 50%;
  background: color-mix(in srgb, var(--accent) 14%, transparent);
  color: var(--accent);
  font-size: 0.85em;
  font-weight: 650;
  line-height: 1.65;
  text-align: center;
}
.steps .row { gap: 0.5em; }
.steps .row:has(> .literal[hidden]) { display: none; }
.steps .row button { min-width: 5.2em; min-height: 2.7em; }
.steps .literal { flex: 1; }
.steps .code { padding-block: 0.25em; font: 700 1.4em / 1.3 var(--mono); letter-spacing: 0.08em; text-align: center; }
.steps .by-hand { padding: 0; border: 0; }

.facts { margin: 0; border: 1px solid var(--border); border-radius: calc(var(--radius) * 0.75); }
.facts div { padding: 0.6em 0.9em; overflow: hidden; }
.facts div + div { border-top: 1px solid var(--border); }
.facts dd { margin: 0; font-weight: 600; }
h2[tabindex] { outline: 0; }
.answers button[aria-disabled] { opacity: 0.5; cursor: default; }
`;
