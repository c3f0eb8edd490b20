export const CSS = `
:root {
  color-scheme: light dark;
  --page: #f4f4f7;
  --card: #fff;
  --text: #1b1b22;
  --muted: #585868;
  --line: #dcdce4;
  --field: #85859a;
  --accent: #4f46e5;
  --on-accent: #fff;
  --error: #b42318;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #121217;
    --card: #1d1d25;
    --text: #f0f0f5;
    --muted: #adadbd;
    --line: #363644;
    --accent: #a5a0ff;
    --on-accent: #14123a;
    --error: #ff9c92;
  }
}
* { box-sizing: border-box; margin: 0; }
body {
  display: grid;
  place-items: center;
  min-height: 100dvh;
  padding: 1rem;
  background: var(--page);
  color: var(--text);
  font: 1rem/1.5 system-ui, sans-serif;
}
main, form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; }
main {
  width: min(100%, 28rem);
  padding: clamp(1.25rem, 6vw, 2.25rem);
  border: 1px solid var(--line);
  border-radius: 1rem;
  background: var(--card);
  box-shadow: 0 0.5rem 2rem rgb(0 0 0 / 0.07);
  overflow-wrap: anywhere;
}
form { gap: 0.375rem; }
h1 { font-size: 1.5rem; line-height: 1.25; letter-spacing: -0.01em; }
p, dt, dd span { color: var(--muted); font-weight: 400; }
dl { border: 1px solid var(--line); border-radius: 0.75rem; }
dl div { padding: 0.625rem 1rem; overflow: hidden; }
dl div + div { border-top: 1px solid var(--line); }
dd, label { font-weight: 600; }
dd span { display: inline-block; }
dt, dd span, .hint, .caution, form .error { font-size: 0.875rem; }
.caution { padding-top: 1rem; border-top: 1px solid var(--line); }
.error { color: var(--error); }
input {
  width: 100%;
  padding: 0.625rem;
  border: 1px solid var(--field);
  border-radius: 0.625rem;
  background: none;
  color: inherit;
  font: 600 1.5rem ui-monospace, monospace;
  letter-spacing: 0.12em;
  text-align: center;
  text-transform: uppercase;
}
input::placeholder { color: var(--field); font-weight: 400; }
input:focus-visible { outline-offset: -1px; }
input[aria-invalid="true"] { border-color: var(--error); outline-color: var(--error); }
.choices { display: flex; align-items: center; justify-content: space-between; gap: 1rem; }
form .choices { margin-top: 0.75rem; }
button {
  flex: 1;
  padding: 0.75rem;
  border: 1px solid transparent;
  border-radius: 0.625rem;
  background: var(--accent);
  color: var(--on-accent);
  font: inherit;
  font-weight: 600;
  cursor: pointer;
}
button:hover { background: color-mix(in srgb, var(--accent) 86%, var(--text)); }
a { padding: 0.625rem 0; color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.waiting { display: flex; align-items: center; gap: 0.75rem; color: var(--text); }
.waiting::before {
  content: "";
  width: 1rem;
  height: 1rem;
  border: 2px solid var(--line);
  border-top-color: var(--accent);
  border-radius: 50%;
}
@media (prefers-reduced-motion: no-preference) {
  .waiting::before { animation: turn 1s linear infinite; }
}
@keyframes turn { to { rotate: 1turn; } }
`;
