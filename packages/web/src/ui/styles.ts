import { CARD_STYLES } from './card/styles.js';
import { HOSTED_STYLES } from './hosted/styles.js';
import { DIALOG_STYLES } from './questions/styles.js';

const THEME = `
:host { display: block; width: 22.5em; max-width: 100%; font-size: 16px; color-scheme: light dark; }
:host([data-tesseron='outer']) { display: contents; }
:host([hidden]), [hidden] { display: none !important; }
*, ::before, ::after { box-sizing: border-box; }

.card, dialog, button.launcher {
  --background: var(--tesseron-background, light-dark(#fff, #1b1c22));
  --text: var(--tesseron-text, light-dark(#191a20, #f1f1f5));
  --muted: var(--tesseron-muted, light-dark(#5d6070, #a6a9b8));
  --border: var(--tesseron-border, light-dark(#e1e2e9, #353742));
  --accent: var(--tesseron-accent, light-dark(#4f46e5, #a5a8ff));
  --on-accent: var(--tesseron-on-accent, light-dark(#fff, #15152b));
  --success: var(--tesseron-success, light-dark(#15803d, #5ad58a));
  --warning: var(--tesseron-warning, light-dark(#b45309, #f5b94e));
  --danger: var(--tesseron-danger, light-dark(#c42626, #ff9191));
  --radius: var(--tesseron-radius, 14px);
  --mono: var(--tesseron-mono-font, ui-monospace, SFMono-Regular, Menlo, Consolas, monospace);
  --wash: color-mix(in srgb, var(--text) 5%, var(--background));
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--background);
  color: var(--text);
  font: 400 0.875em / 1.4 var(--tesseron-font, Inter, system-ui, sans-serif);
  letter-spacing: normal;
  text-align: start;
  text-transform: none;
  white-space: normal;
  overflow-wrap: anywhere;
  /* A page's dialog library turns them off for the whole body. */
  pointer-events: auto;
}

p, h2, ul { margin: 0; padding: 0; }
ul { list-style: none; }
code { font: 0.9em / 1.5 var(--mono); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.muted { color: var(--muted); font-size: 0.9em; }
.literal { display: block; padding: 0.5em 0.75em; border-radius: calc(var(--radius) / 2); background: var(--wash); color: var(--text); user-select: all; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.icon { flex: none; width: 1.15em; height: 1.15em; fill: none; stroke: currentColor; stroke-width: 1.75; stroke-linecap: round; stroke-linejoin: round; }
.icon.spark { fill: currentColor; stroke-width: 1; }

button {
  flex: none;
  min-height: 2.3em;
  padding: 0 0.85em;
  border: 1px solid var(--border);
  border-radius: calc(var(--radius) * 0.6);
  background: transparent;
  color: inherit;
  font: inherit;
  font-weight: 550;
  cursor: pointer;
}
button:hover { background: var(--wash); }
button.primary { border-color: transparent; background: var(--accent); color: var(--on-accent); }
button.primary:hover { background: color-mix(in srgb, var(--accent) 86%, var(--text)); }
`;

const STYLES = THEME + CARD_STYLES + DIALOG_STYLES + HOSTED_STYLES;

let sheet: CSSStyleSheet | undefined;

/** The sheet is constructed, since a strict Content-Security-Policy would block a `<style>`. */
export function attachStyledRoot(host: HTMLElement): ShadowRoot {
  const root = host.attachShadow({ mode: 'open' });
  // Simulated DOMs, in which apps run their tests, may have no constructed sheets.
  if (!root.adoptedStyleSheets) return root;
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
  }
  root.adoptedStyleSheets = [sheet];
  return root;
}

/** Gives another host what the page's styles have set on the control. */
export function copyTheme(control: Element, host: HTMLElement): void {
  const theme = getComputedStyle(control);
  for (const name of ['color-scheme', 'font-size', ...(STYLES.match(/--tesseron-[\w-]+/g) ?? [])]) {
    host.style.setProperty(name, theme.getPropertyValue(name));
  }
}
