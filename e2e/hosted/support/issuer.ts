import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type CryptoKey, exportJWK, generateKeyPair, type JWTPayload, SignJWT } from 'jose';

/** A company's sign-in service: it publishes a key on loopback, and signs tokens with it. */
export class Issuer {
  private constructor(
    readonly url: string,
    private readonly key: CryptoKey,
    private readonly server: Server,
  ) {}

  static async start(): Promise<Issuer> {
    const { privateKey, publicKey } = await generateKeyPair('ES256');
    const keys = [await exportJWK(publicKey)];
    const server = createServer(({ url: path }, response) => {
      const body = path === '/jwks' ? { keys } : { issuer: url, jwks_uri: `${url}/jwks` };
      response.setHeader('content-type', 'application/json').end(JSON.stringify(body));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return new Issuer(url, privateKey, server);
  }

  /** The flags with which a node accepts its user tokens. */
  get args(): string[] {
    return ['--user-jwks', `${this.url}/jwks`, '--user-issuer', this.url];
  }

  sign(sub: string, claims: JWTPayload = {}): Promise<string> {
    const iat = Date.now() / 1000;
    return new SignJWT({ iss: this.url, sub, iat, exp: iat + 3600, ...claims })
      .setProtectedHeader({ alg: 'ES256' })
      .sign(this.key);
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
  }
}
