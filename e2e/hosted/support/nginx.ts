import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../support/ports.js';
import type { Certificates } from './certificates.js';
import { findProgram } from './programs.js';

const DOCUMENTED = new URL('../../../packages/hosted/deploy/nginx.conf', import.meta.url);
const TEMPORARY = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** The manual's configuration, with nothing changed but its addresses and certificate. */
function siteConfiguration(port: number, nodePorts: number[], tls?: Certificates): string {
  const text = readFileSync(DOCUMENTED, 'utf8')
    .replace(/(?: *server [\d.:]+(.*)\n)+/, (_, options) =>
      nodePorts.map((each) => `server 127.0.0.1:${each}${options}\n`).join(''),
    )
    .replace('listen 443 ssl', `listen 127.0.0.1:${port}${tls ? ' ssl' : ''}`);
  if (!tls) return text.replace(/ssl_certificate.*/g, '');
  return text
    .replace(/(?<=ssl_certificate ).*/, `${tls.certFile};`)
    .replace(/(?<=ssl_certificate_key ).*/, `${tls.keyFile};`);
}

/** One process, which keeps to its folder. Root's would otherwise hand that folder to `nobody`. */
const mainConfiguration = (site: string): string => `
  ${process.getuid?.() === 0 ? 'user root;' : ''}
  daemon off;
  master_process off;
  pid nginx.pid;
  error_log stderr notice;
  events { worker_connections 16384; }
  http {
    access_log off;
    ${TEMPORARY.map((name) => `${name}_temp_path ${name};`).join('\n')}
    ${site}
  }`;

/**
 * A real nginx on loopback, which takes the nodes in turn. It has its URL before it runs, since the
 * nodes need that for `--public-url`.
 *
 * @example
 * const nginx = await Nginx.reserve();
 * await site.start({ nodes: 2, publicUrl: nginx.url, args: ['--trust-proxy'] });
 * await nginx.run(site.nodes);
 */
export class Nginx {
  readonly #folder = mkdtempSync(join(tmpdir(), 'tesseron-nginx-'));
  #child: ChildProcess | undefined;
  log = '';

  private constructor(
    readonly port: number,
    private readonly tls: Certificates | undefined,
  ) {}

  /** With no certificates it serves plain http. */
  static async reserve(tls?: Certificates): Promise<Nginx> {
    return new Nginx(await freePort(), tls);
  }

  get url(): string {
    return `${this.tls ? 'https' : 'http'}://127.0.0.1:${this.port}`;
  }

  get appsUrl(): string {
    return `${this.url.replace('http', 'ws')}/apps`;
  }

  async run(nodes: { port: number }[]): Promise<void> {
    const file = join(this.#folder, 'nginx.conf');
    const ports = nodes.map(({ port }) => port);
    writeFileSync(file, mainConfiguration(siteConfiguration(this.port, ports, this.tls)));
    const child = spawn(findProgram('nginx') ?? 'nginx', ['-p', this.#folder, '-c', file]);
    this.#child = child;
    await new Promise<void>((resolve, reject) => {
      child.on('error', reject).on('close', () => reject(new Error(`nginx exited:\n${this.log}`)));
      child.stderr.on('data', (chunk) => {
        this.log += chunk;
        // It reports on its system once its port is open.
        if (`${chunk}`.includes('getrlimit')) resolve();
      });
    });
  }

  async stop(): Promise<void> {
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'exit');
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
