import { TesseronErrorCode } from '@tesseron/core';
import { Emitter, messageOf } from '@tesseron/core/internal';
import { AdvisedError } from '../helpers/advised-error.js';
import type { Logger } from '../helpers/log.js';
import { until } from '../helpers/until.js';
import { isLoopbackAddress } from '../network/listen.js';
import {
  GRACE_MS,
  type Membership,
  type Switchboard,
  type SwitchboardListener,
} from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import { type HeldPort, holdPort } from './port-owner.js';

/** The MCP side, as the keeper sees it. */
export interface Tenant extends SwitchboardListener {
  membership(): Membership;
  /** With `undefined`, the last switchboard has gone, and every line with it. */
  attach(switchboard: Switchboard | undefined): void;
}

const QUICK_RETRY_MS = 20;
const QUICK_RETRIES = 15;
const SLOW_RETRY_MS = 500;

/** Keeps a tenant at a switchboard: its own if the port is free, or else the holder's. */
export class PortKeeper {
  /** Differs from the setting only when that is 0. */
  port: number;
  readonly #settings: Settings;
  readonly #tenant: Tenant;
  readonly #log: Logger;
  readonly #changed = new Emitter();
  #switchboard: Switchboard | undefined;
  #held: HeldPort | undefined;
  #attempt: Promise<void>;
  #retry: NodeJS.Timeout | undefined;
  #misses = 0;
  #trouble: string | undefined;
  #closed = false;

  constructor(settings: Settings, tenant: Tenant, log: Logger) {
    this.port = settings.port;
    this.#settings = settings;
    this.#tenant = tenant;
    this.#log = log;
    if (!isLoopbackAddress(settings.host)) {
      log.warn(
        `--host ${settings.host} reaches beyond loopback: other machines can offer apps, and nothing is encrypted.`,
      );
    }
    this.#attempt = this.#try();
  }

  /** Resolves once there is a switchboard, or a known reason why not. */
  settled(): Promise<void> {
    return until(this.#changed, () => this.#switchboard ?? this.#trouble, 2 * GRACE_MS);
  }

  /** The switchboard, or an error that says why there is none. */
  async reach(): Promise<Switchboard> {
    await this.settled();
    // The port may have come free since the last attempt.
    await until(this.#changed, () => this.#switchboard, 2 * SLOW_RETRY_MS);
    if (this.#switchboard) return this.#switchboard;
    const trouble = this.#trouble ?? `The gateway has not got port ${this.port} yet.`;
    throw new AdvisedError(TesseronErrorCode.InternalError, `${trouble} The gateway keeps trying.`);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#attempt;
    this.#switchboard?.leave();
    this.#use(undefined);
    await this.#held?.close();
  }

  async #try(): Promise<void> {
    try {
      this.#held = await holdPort(this.#settings, this.#log);
      this.port = this.#held.port;
      this.#use(this.#held.exchange.seat(this.#tenant.membership(), this.#tenant));
      this.#log.info(`Listening for apps on port ${this.port}.`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return this.#join();
      this.#fail(
        `Cannot listen on port ${this.port}: ${messageOf(error)}. Check --port and --host.`,
      );
    }
  }

  async #join(): Promise<void> {
    const { dialLink, JoinRefused } = await import('./link/dial.js');
    const { joinOver } = await import('./link/guest.js');
    try {
      const channel = await dialLink(this.#settings);
      channel.socket.on('close', () => {
        this.#use(undefined);
        this.#tryAgain(0);
      });
      const seated = (): void => this.#log.info(`Joined the gateway that holds port ${this.port}.`);
      this.#use(joinOver(channel, this.#tenant.membership(), this.#tenant, this.#settings, seated));
    } catch (error) {
      if (error instanceof JoinRefused) this.#fail(error.message);
      // Most likely the holder went between the two attempts.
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
    if (this.#closed) return;
    this.#retry = setTimeout(() => {
      this.#attempt = this.#try();
    }, ms);
  }

  #use(switchboard: Switchboard | undefined): void {
    this.#switchboard = switchboard;
    this.#trouble = undefined;
    this.#misses = 0;
    this.#tenant.attach(switchboard);
    this.#changed.emit();
  }
}
