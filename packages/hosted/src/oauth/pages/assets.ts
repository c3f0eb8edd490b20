import { CSS } from './styles.js';

export const STYLES = '/oauth/assets/page.css';
export const SCRIPT = '/oauth/assets/wait.js';
export const ICON = '/oauth/assets/icon.svg';

/** A long poll and no timer, since this page is in the background while the person answers. */
const WAIT_FOR_ANSWER = `
const next = document.getElementById('next');
for (;;) {
  const response = await fetch(next.pathname + '/answer').catch(() => undefined);
  if (response?.status === 400) break;
  if (response?.ok && !(await response.json()).isAsking) break;
  if (!response?.ok) await new Promise((resolve) => setTimeout(resolve, 2000));
}
location.replace(next.href);
`;

const SPARK = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 44 44">
<rect width="44" height="44" rx="12" fill="#4f46e5"/>
<path d="M22 9c1.4 8.2 4.8 11.6 13 13-8.2 1.4-11.6 4.8-13 13-1.4-8.2-4.8-11.6-13-13 8.2-1.4 11.6-4.8 13-13z" fill="#fff"/>
</svg>`;

export const ASSETS = {
  [STYLES]: { type: 'text/css; charset=utf-8', text: CSS },
  [SCRIPT]: { type: 'text/javascript; charset=utf-8', text: WAIT_FOR_ANSWER },
  [ICON]: { type: 'image/svg+xml', text: SPARK },
};

/** With no `form-action`, which Chrome would also apply to the redirect back to the client. */
export const PAGE_HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-frame-options': 'DENY',
  // Not `no-referrer`, under which the form's own Origin would be "null".
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};
