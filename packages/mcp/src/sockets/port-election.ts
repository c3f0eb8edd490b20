import { TesseronErrorCode } from '@tesseron/core';
import { Emitter, messageOf } from '@tesseron/core/internal';
import { AdvisedError } from '../helpers/advised-error.js';
import type { Logger } from '../helpers/log.js';
import { until } from '../helpers/until.js';
import { isLoopbackAddress } from '../network/listen.js';
import {
  type AppSockets,
  GRACE_MS,
  type SocketsSource,
  type SocketsUser,
} from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import type { TrustStore } from '../trust/trust.js';
import { type OwnedPort, ownPort } from './port-owner.js';

const QUICK_RETRY_MS = 20;
const QUICK_RETRIES = 15;
const SLOW_RETRY_MS = 500;

/** Gives an agent its apps' sockets: it takes the port if that is free, or else joins its owner. */
export class PortElection implements SocketsSource {
  /** Differs from the setting only when that is 0. */
  port: number;
  readonly #settings: Settings;
  readonly #log: Logger;
  readonly #trusts: TrustStore;
  readonly #changed = new Emitter();
  #sockets: AppSockets | undefined;
  #agent: SocketsUser | undefined;
  #owned: OwnedPort | undefined;
  #attempt: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #misses = 0;
  #trouble: string | undefined;
  #closed = false;

  constructor(settings: Settings, log: Logger, trusts: TrustStore) {
    this.#trusts = trusts;
    this.port = settings.port;
    this.#settings = settings;
    this.#log = log;
  }

  open(agent: SocketsUser): void {
    const { host } = this.#settings;
    this.#agent = agent;
    if (!isLoopbackAddress(host)) {
      this.#log.warn(
        `--host ${host} reaches beyond loopback: other machines can offer apps, and nothing is encrypted.`,
      );
    }
    this.#attempt = this.#try(agent);
  }

  /** Resolves once there are sockets, or a known reason why not. */
  settled(): Promise<void> {
    return until(this.#changed, () => this.#sockets ?? this.#trouble, 2 * GRACE_MS);
  }

  async reach(): Promise<AppSockets> {
    await this.settled();
    // The port may have come free since the last attempt.
    await until(this.#changed, () => this.#sockets, 2 * SLOW_RETRY_MS);
    if (this.#sockets) return this.#sockets;
    const trouble = this.#trouble ?? `The gateway has not got port ${this.port} yet.`;
    throw new AdvisedError(TesseronErrorCode.InternalError, `${trouble} The gateway keeps trying.`);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#attempt;
    this.#sockets?.leave();
    this.#use(undefined);
    await this.#owned?.close();
  }

  async #try(agent: SocketsUser): Promise<void> {
    try {
      this.#owned = await ownPort(this.#settings, this.#log, this.#trusts);
      this.port = this.#owned.port;
      this.#use(this.#owned.router.addAgent(agent.registration(), agent));
      this.#log.info(`Listening for apps on port ${this.port}.`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return this.#join(agent);
      this.#fail(
        `Cannot listen on port ${this.port}: ${messageOf(error)}. Check --port and --host.`,
      );
    }
  }

  async #join(agent: SocketsUser): Promise<void> {
    const { dialLink, JoinRefused } = await import('./link/dial.js');
    const { joinOver } = await import('./link/guest.js');
    try {
      const channel = await dialLink(this.#settings);
      channel.socket.on('close', () => {
        this.#use(undefined);
        this.#tryAgain(0);
      });
      const joined = (): void => this.#log.info(`Joined the gateway that holds port ${this.port}.`);
      this.#use(joinOver(channel, agent.registration(), agent, this.#settings, joined));
    } catch (error) {
      if (error instanceof JoinRefused) this.#fail(error.message);
      // Most likely the owner went between the two attempts.
      else if (++this.#misses < QUICK_RETRIES) this.#tryAgain(QUICK_RETRY_MS);
      else this.#fail(`Port ${this.port} is held by another program. Stop it, or set --port.`);
    }
  }

  #fail(trouble: string): void {
    if (trouble !== this.#trouble) this.#log.warn(`${trouble} The gateway keeps trying.`);
    this.#trouble = trouble;
    this.#changed.emit();
    this.#tryAgain(SLOW_RETRY_MS);
  }

  #tryAgain(ms: number): void {
    const agent = this.#agent;
    if (this.#closed || !agent) return;
    this.#retry = setTimeout(() => {
      this.#attempt = this.#try(agent);
    }, ms);
  }

  #use(sockets: AppSockets | undefined): void {
    this.#sockets = sockets;
    this.#trouble = undefined;
    this.#misses = 0;
    this.#agent?.attach(sockets);
    this.#changed.emit();
  }
}
