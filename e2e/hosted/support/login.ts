import { createHash, randomBytes } from 'node:crypto';
import type { TesseronClient } from '@tesseron/core';

export const REDIRECT = 'https://agent.example/callback';

export interface Tokens {
  access_token: string;
  refresh_token: string;
}

/** An OAuth client and its person's browser, in plain requests. Any node can take any of them. */
export class Login {
  clientId = '';
  readonly verifier = randomBytes(32).toString('base64url');
  /** The consent page's path. */
  path = '';
  readonly #cookies = new Map<string, string>();

  /** @param nodeUrl Gives the node for the next request, whatever the public URL is. */
  constructor(
    private readonly nodeUrl: () => string,
    private readonly headers: Record<string, string> = {},
  ) {}

  async request(target: string, init: RequestInit = {}): Promise<Response> {
    const { pathname, search } = new URL(target, 'http://any');
    const cookie = Array.from(this.#cookies, (pair) => pair.join('=')).join('; ');
    const headers = { cookie, ...this.headers, ...(init.headers as object) };
    const response = await fetch(this.nodeUrl() + pathname + search, {
      ...init,
      headers,
      redirect: 'manual',
    });
    for (const each of response.headers.getSetCookie()) {
      const [, name = '', value = ''] = /^(.*?)=([^;]*)/.exec(each) ?? [];
      this.#cookies.set(name, value);
    }
    return response;
  }

  post(path: string, fields: Record<string, string>, headers = {}): Promise<Response> {
    return this.request(path, { method: 'POST', body: new URLSearchParams(fields), headers });
  }

  async register(metadata: object = {}): Promise<Response> {
    const client = {
      client_name: 'Test agent',
      redirect_uris: [REDIRECT],
      token_endpoint_auth_method: 'none',
    };
    const response = await this.request('/oauth/register', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ ...client, ...metadata }),
    });
    this.clientId = ((await response.clone().json()) as { client_id: string }).client_id;
    return response;
  }

  async authorize(params: Record<string, string> = {}): Promise<Response> {
    if (!this.clientId) await this.register();
    const query = new URLSearchParams({
      client_id: this.clientId,
      redirect_uri: REDIRECT,
      response_type: 'code',
      state: 'the-state',
      code_challenge: createHash('sha256').update(this.verifier).digest('base64url'),
      code_challenge_method: 'S256',
      ...params,
    });
    const response = await this.request(`/oauth/authorize?${query}`);
    this.path = response.headers.get('location') ?? '';
    return response;
  }

  enter(code: string | undefined): Promise<Response> {
    return this.post(this.path, { code: `${code}` });
  }

  /** Waits for the tab's answer, and gives the URL at which the browser comes back to the client. */
  async comeBack(): Promise<URL> {
    await this.request(`${this.path}/answer`);
    const page = await this.request(`${this.path}?asked`);
    const resume = page.headers.get('location');
    if (!resume) throw new Error(/class="error".*?>(.*?)</.exec(await page.text())?.[1]);
    return new URL(`${(await this.request(resume)).headers.get('location')}`);
  }

  token(fields: Record<string, string>): Promise<Response> {
    return this.post('/oauth/token', { client_id: this.clientId, ...fields });
  }

  exchange({ origin, pathname, searchParams }: URL): Promise<Response> {
    return this.token({
      grant_type: 'authorization_code',
      code: `${searchParams.get('code')}`,
      code_verifier: this.verifier,
      redirect_uri: origin + pathname,
    });
  }

  refresh({ refresh_token }: Tokens): Promise<Response> {
    return this.token({ grant_type: 'refresh_token', refresh_token });
  }

  /** The person's part: they carry the tab's code to the consent page, and answer in the tab. */
  async askIn(app: TesseronClient, allow = true): Promise<URL> {
    if (!this.path) await this.authorize();
    const { code } = await app.inviteAgent();
    const stop = app.subscribe(({ hosted }) => hosted?.request && app.answerAgent(allow));
    try {
      const { status } = await this.enter(code);
      if (status !== 303) throw new Error(`The consent page answered with ${status}.`);
      return await this.comeBack();
    } finally {
      stop();
      this.path = '';
    }
  }

  async approveIn(app: TesseronClient): Promise<Tokens> {
    const response = await this.exchange(await this.askIn(app));
    if (!response.ok) throw new Error(await response.text());
    return response.json() as Promise<Tokens>;
  }
}
