import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NEW_CERTIFICATE = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';

/** A throw-away authority, and its certificate for `localhost`, `127.0.0.1` and `client.test`. */
export class Certificates {
  readonly #folder = mkdtempSync(join(tmpdir(), 'tesseron-tls-'));
  /** For `NODE_EXTRA_CA_CERTS`. */
  readonly caFile = join(this.#folder, 'ca.pem');
  readonly certFile = join(this.#folder, 'cert.pem');
  readonly keyFile = join(this.#folder, 'key.pem');

  constructor() {
    this.#make('-subj /CN=authority -keyout ca-key.pem -out ca.pem');
    this.#make(
      '-subj /CN=localhost -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca-key.pem',
      '-addext subjectAltName=DNS:localhost,DNS:client.test,IP:127.0.0.1',
      '-addext basicConstraints=CA:FALSE',
    );
  }

  /** As the options of `node:https` name them. */
  get pem(): { ca: Buffer; cert: Buffer; key: Buffer } {
    return {
      ca: readFileSync(this.caFile),
      cert: readFileSync(this.certFile),
      key: readFileSync(this.keyFile),
    };
  }

  remove(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #make(...options: string[]): void {
    const args = [NEW_CERTIFICATE, ...options].join(' ').split(' ');
    execFileSync('openssl', args, { cwd: this.#folder, stdio: 'pipe' });
  }
}
