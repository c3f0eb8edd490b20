import type { AgentRequest } from '@tesseron/core/internal';
import { isLoopbackHost } from '@tesseron/mcp/internal';
import { html } from 'hono/html';
import { ICON, SCRIPT, STYLES } from './assets.js';

type Html = ReturnType<typeof html>;

// `html` escapes every value, so a client's name stays text.

const page = (title: string, content: Html): string =>
  `${html`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${title}</title>
    <link rel="icon" href="${ICON}" />
    <link rel="stylesheet" href="${STYLES}" />
  </head>
  <body>
    <main>
      <img class="mark" src="${ICON}" alt="" width="44" height="44" />
      ${content}
    </main>
  </body>
</html>`}`;

const facts = ({ name, redirectHost }: AgentRequest): Html => html`<dl>
  <div>
    <dt>It calls itself</dt>
    <dd><bdi>${name}</bdi></dd>
  </div>
  <div>
    <dt>Access goes to</dt>
    <dd translate="no">
      ${redirectHost}${isLoopbackHost(redirectHost) && html` <span>(a program on this computer)</span>`}
    </dd>
  </div>
</dl>`;

export const codePage = (request: AgentRequest, path: string, error?: string, typed = ''): string =>
  page(
    'Connect an agent',
    html`<h1>Connect an agent</h1>
      <p>It will be able to act as you in the app, whenever you have the app open.</p>
      ${facts(request)}
      <form method="post" action="${path}">
        <label for="code">Code</label>
        <p id="hint" class="hint">Press Connect in the app to get one.</p>
        <input
          id="code" name="code" value="${typed}" placeholder="XXXX-XXXX" maxlength="40" required autofocus
          autocomplete="one-time-code" autocapitalize="characters" autocorrect="off" spellcheck="false"
          aria-describedby="${error ? 'error hint' : 'hint'}" aria-invalid="${error ? 'true' : 'false'}"
        />
        ${error && html`<p id="error" class="error" role="alert">${error}</p>`}
        <div class="choices">
          <button>Continue</button>
          <a href="${path}/cancel">Cancel</a>
        </div>
      </form>
      <p class="caution">Go on only if you have just added this connector yourself.</p>`,
  );

export const waitingPage = (request: AgentRequest, path: string): string =>
  page(
    'Answer in the app',
    html`<h1>Now answer in the app</h1>
      <p>Go to the tab that showed the code. It is asking you whether to allow this agent.</p>
      ${facts(request)}
      <p class="waiting" role="status">Waiting for your answer…</p>
      <div class="choices">
        <a id="next" href="${path}?asked">I have answered</a>
        <a href="${path}/cancel">Cancel</a>
      </div>
      <script type="module" src="${SCRIPT}"></script>`,
  );

export const errorPage = (cause: string): string =>
  page(
    'Cannot connect',
    html`<h1>The agent cannot be connected</h1>
      <p class="error">${cause}</p>
      <p>Go back to your agent. If it is not connected, start again from there.</p>`,
  );
