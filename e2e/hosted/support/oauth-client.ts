import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { Readable } from 'node:stream';
import * as v2 from '@modelcontextprotocol/client';
import { Client as V1Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as V1Transport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { onTestFinished } from 'vitest';
import type { Era } from '../../support/mcp-client.js';

/** Node's own `fetch` can be told of an authority only as the process starts. */
export const fetchTrusting =
  (ca: Buffer): typeof fetch =>
  async (target, init) => {
    const asked = new Request(target, init);
    const { url, method } = asked;
    const headers = Object.fromEntries(asked.headers);
    const body = Buffer.from(await asked.arrayBuffer());
    const sent = request(url, { method, headers, ca, signal: init?.signal ?? undefined }).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    sent.on('error', () => {});
    return new Response(Readable.toWeb(response) as ReadableStream, {
      status: response.statusCode,
      headers: response.headers as Record<string, string>,
    });
  };

interface Options {
  era: Era;
  url: string;
  metadata: v2.OAuthClientMetadata;
  /** With it, the client does not register. */
  documentUrl?: string;
  fetch?: typeof fetch;
}

/** An official client, whose own code does all of OAuth. This only stores what it is given. */
export class OfficialClient {
  tokens: v2.StoredOAuthTokens | undefined;
  information: v2.StoredOAuthClientInformation | undefined;
  /** Each page that it has wanted the person to open. */
  readonly opened: URL[] = [];
  /** Each refresh token that it has been given. */
  readonly refreshTokens: unknown[] = [];
  readonly #provider: v2.OAuthClientProvider;

  constructor(private readonly options: Options) {
    let verifier = '';
    let discovery: v2.OAuthDiscoveryState | undefined;
    this.#provider = {
      redirectUrl: options.metadata.redirect_uris[0],
      clientMetadata: options.metadata,
      clientMetadataUrl: options.documentUrl,
      clientInformation: () => this.information,
      saveClientInformation: (information) => void Object.assign(this, { information }),
      tokens: () => this.tokens,
      saveTokens: (tokens) => {
        this.tokens = tokens;
        this.refreshTokens.push(tokens.refresh_token);
      },
      invalidateCredentials: () => void Object.assign(this, { tokens: undefined }),
      redirectToAuthorization: (url) => void this.opened.push(url),
      codeVerifier: () => verifier,
      saveCodeVerifier: (given) => {
        verifier = given;
      },
      discoveryState: () => discovery,
      saveDiscoveryState: (given) => {
        discovery = given;
      },
    };
  }

  /** @param approve Plays the person, and gives the URL at which their browser comes back. */
  async logIn(approve: (page: URL) => Promise<URL>): Promise<v2.Client> {
    const refused = this.#transport();
    const error = await this.#connect(refused).catch((cause) => cause);
    const page = this.opened.at(-1);
    if (!page) throw error;
    const { searchParams } = await approve(page);
    const iss = searchParams.get('iss') ?? undefined;
    await refused.finishAuth(`${searchParams.get('code')}`, iss);
    return this.#connect(this.#transport());
  }

  #transport(): v2.StreamableHTTPClientTransport {
    const { era, url, fetch } = this.options;
    const Transport = era === 'modern' ? v2.StreamableHTTPClientTransport : V1Transport;
    return new Transport(new URL(url), { authProvider: this.#provider as never, fetch }) as never;
  }

  async #connect(transport: v2.Transport): Promise<v2.Client> {
    const info = { name: 'official', version: '1.0.0' };
    const client =
      this.options.era === 'modern'
        ? new v2.Client(info, { versionNegotiation: { mode: { pin: '2026-07-28' } } })
        : (new V1Client(info) as unknown as v2.Client);
    onTestFinished(() => client.close());
    await client.connect(transport);
    return client;
  }
}
