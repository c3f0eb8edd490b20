import type { HttpBindings } from '@hono/node-server';
import type { AgentRequest } from '@tesseron/core/internal';
import { normalizeCode, Problem } from '@tesseron/mcp/internal';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { errors, type Interaction, type InteractionResults, type Provider } from 'oidc-provider';
import { clientAddress } from '../limits/client-address.js';
import type { Limits } from '../limits/limits.js';
import type { Settings } from '../settings/settings.js';
import { CODE_LENGTH } from '../users/invitations.js';
import type { Users } from '../users/users.js';
import { SCOPE, shownName } from './authorizer.js';
import { grantIdOf } from './oauth-store.js';
import { codePage, errorPage, waitingPage } from './pages/pages.js';
import { CONSENT } from './provider.js';

const LONG_POLL_MS = 20_000;
const MAX_FORM_BYTES = 1024;
const WRONG_CODE = 'No tab is showing that code. A code works once, and only for a few minutes.';
const AGAIN = 'Get a new code from the app, and enter it here.';

type Env = {
  Bindings: HttpBindings;
  Variables: { interaction: Interaction; request: AgentRequest; path: string };
};

interface ConsentParts {
  readonly provider: Provider;
  readonly users: Users;
  readonly limits: Limits;
  readonly settings: Settings;
}

/** A scheme of the client's own says more than its host does. */
function hostOf(redirectUri: string): string {
  const { protocol, host, hostname } = new URL(redirectUri);
  if (protocol === 'https:') return host;
  return protocol === 'http:' ? hostname : `${protocol}//${host}`;
}

/** The page on which the person enters a code, and then waits for their own answer in the tab. */
export function consentRoutes({ provider, users, limits, settings }: ConsentParts): Hono<Env> {
  const routes = new Hono<Env>();

  const finish = async (context: Context<Env>, result: InteractionResults): Promise<Response> => {
    const { incoming, outgoing } = context.env;
    return context.redirect(await provider.interactionResult(incoming, outgoing, result), 303);
  };

  const deny = (context: Context<Env>): Promise<Response> =>
    finish(context, { error: 'access_denied', error_description: 'The user did not allow it.' });

  const grant = async (context: Context<Env>, user: string): Promise<Response> => {
    const { client_id: clientId, resource } = context.var.interaction.params;
    const granted = new provider.Grant({ accountId: user, clientId: `${clientId}` });
    granted.addOIDCScope(SCOPE);
    for (const each of [resource].flat()) granted.addResourceScope(`${each}`, SCOPE);
    const grantId = await granted.save();
    await users.grants.add({ id: grantIdOf(grantId), user, ...context.var.request });
    return finish(context, { login: { accountId: user, remember: false }, consent: { grantId } });
  };

  // The cookie that names the interaction is sent to this path alone, and by no other site's form.
  routes.use('/:uid/*', async (context, next) => {
    const interaction = await provider.interactionDetails(
      context.env.incoming,
      context.env.outgoing,
    );
    if (interaction.uid !== context.req.param('uid')) throw new errors.SessionNotFound('mismatch');
    const { client_id: clientId, redirect_uri: redirectUri } = interaction.params;
    const client = await provider.Client.find(`${clientId}`);
    const name = shownName(client?.clientName ?? '') || 'An unnamed agent';
    context.set('interaction', interaction);
    context.set('request', { name, redirectHost: hostOf(`${redirectUri}`) });
    context.set('path', `${CONSENT}/${interaction.uid}`);
    await next();
  });

  routes.get('/:uid', async (context) => {
    const { interaction, request, path } = context.var;
    // The page's script and its link may both come here.
    if (interaction.result) return context.redirect(interaction.returnTo, 303);
    const approval = await users.invitations.takeOutcome(interaction.uid);
    if (approval?.state === 'allowed') return grant(context, approval.user);
    if (approval?.state === 'denied') return deny(context);
    if (approval?.state === 'asking') return context.html(waitingPage(request, path));
    const wasAsked = context.req.query('asked') !== undefined;
    const cause =
      approval?.state === 'failed' ? approval.cause : wasAsked && 'The tab did not answer.';
    return context.html(codePage(request, path, cause ? `${cause} ${AGAIN}` : undefined));
  });

  routes.post('/:uid', bodyLimit({ maxSize: MAX_FORM_BYTES }), async (context) => {
    const { interaction, request, path } = context.var;
    const { origin = settings.publicUrl, 'sec-fetch-site': site = 'same-origin' } =
      context.req.header();
    if (origin !== settings.publicUrl || site !== 'same-origin') {
      return context.html(errorPage('This form was sent from another site.'), 403);
    }
    const typed = `${(await context.req.parseBody()).code ?? ''}`;
    const again = (why: string, status: 400 | 429): Response =>
      context.html(codePage(request, path, why, typed), status);
    const code = normalizeCode(typed);
    if (code.length !== CODE_LENGTH) return again('A code has eight letters and digits.', 400);
    // A double click must not use up the first click's question.
    if (await users.invitations.outcome(interaction.uid, 0)) return context.redirect(path, 303);

    // Counted before it is tried, or a burst of guesses would all get past the count.
    const address = clientAddress(context.env.incoming, settings);
    const count = (amount: number): Promise<void> =>
      limits.spendEverywhere('maxWrongCodes', address, settings.wrongCodeMs, amount);
    try {
      await count(1);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return again('Too many wrong codes have come from your network. Wait a minute.', 429);
    }
    if (!(await users.invitations.redeem(code, interaction.uid, request)))
      return again(WRONG_CODE, 400);
    await count(-1);
    return context.redirect(`${path}?asked`, 303);
  });

  routes.get('/:uid/answer', async (context) => {
    const approval = await users.invitations.outcome(context.var.interaction.uid, LONG_POLL_MS);
    return context.json({ isAsking: approval?.state === 'asking' });
  });

  routes.get('/:uid/cancel', deny);

  routes.onError((error, context) => {
    if (!(error instanceof errors.SessionNotFound)) throw error;
    return context.html(errorPage('This page has expired, or was opened in another browser.'), 400);
  });
  return routes;
}
