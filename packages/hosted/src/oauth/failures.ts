import type { Problem } from '@tesseron/mcp/internal';
import { errorPage } from './pages/pages.js';

/**
 * The official clients take any other error from a refresh for the end of their grant, and send the
 * person for a new code.
 */
export const tryLater = (description: string): object => ({
  error: 'temporarily_unavailable',
  error_description: description,
});

/** What the authorization server answers: a page to a person, and OAuth's JSON to a client. */
export function oauthFailure({ status, message, headers }: Problem, accept = ''): Response {
  if (accept.includes('text/html')) {
    const type = { 'content-type': 'text/html; charset=utf-8' };
    return new Response(errorPage(message), { status, headers: { ...headers, ...type } });
  }
  const refused = { error: 'invalid_request', error_description: message };
  const isPassing = status === 429 || status >= 500;
  return Response.json(isPassing ? tryLater(message) : refused, { status, headers });
}
