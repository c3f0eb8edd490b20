import { setTimeout as sleep } from 'node:timers/promises';
import { type TesseronError, TransportClosedError } from '@tesseron/core';
import {
  type ActionResult,
  isRecord,
  messageOf,
  type NavigationStage,
} from '@tesseron/core/internal';
import { PROBE_MS } from '../protocol/app-sockets.js';
import { optionalText } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import type { AppConnection } from './app-connection.js';
import type { AppManifest } from './app-manifest.js';
import type { AppRequest } from './app-request.js';
import { Arrival, type Stage } from './arrival.js';
import * as failures from './failures.js';
import type { PairingAdvice } from './pairing-advice.js';

/** The pairing, as its navigations see it. */
export interface NavigatingApp {
  readonly handle: string;
  readonly manifest: AppManifest;
  readonly connection: AppConnection | undefined;
  readonly hasEnded: boolean;
  /** No navigation is under way any more. */
  catchUp(): void;
}

interface Navigation {
  readonly invocationId: string;
  readonly until: string | undefined;
  readonly timeoutMs: number;
  /** The app has said that it runs `go`. A page that only reloaded must not pass for the new one. */
  started?: boolean;
  /** Why `go` did not run, or what it threw. */
  failure?: string;
  arrived(): void;
  failed(cause: string): void;
}

// The gateway keeps the time, because a hidden tab's timers are slowed.
const LOOK_EVERY_MS = 25;
const LONGEST_TIMEOUT_MS = 600_000;
/** How long calls are still kept from a page that is being left, once its navigation is overdue. */
const OVERDUE_HOLD_MS = 30_000;

/** Runs one app's `ctx.navigate` calls in turn, and keeps each result until the new view is there. */
export class Navigations {
  readonly #app: NavigatingApp;
  readonly #settings: Settings;
  readonly #advice: PairingAdvice;
  readonly #queue: Navigation[] = [];

  constructor(app: NavigatingApp, settings: Settings, advice: PairingAdvice) {
    this.#advice = advice;
    this.#app = app;
    this.#settings = settings;
  }

  /** While this holds, nothing is delivered to the app. */
  get isUnderway(): boolean {
    return this.#queue.length > 0;
  }

  /** Takes over a call whose result asks for a navigation, and settles it. */
  follow(request: AppRequest, invocationId: string, { navigation, ...result }: ActionResult): void {
    const { until, timeoutMs } = isRecord(navigation) ? navigation : ({} as never);
    const isTimeout = typeof timeoutMs === 'number' && timeoutMs > 0;
    this.#queue.push({
      invocationId,
      until: optionalText(until, 1000),
      timeoutMs: isTimeout ? Math.min(timeoutMs, LONGEST_TIMEOUT_MS) : this.#settings.absentMs,
      arrived: () => request.resolve({ ...result, navigated: true }),
      failed: (cause) =>
        request.reject(failures.notArrived(request.plan.name, cause, result.output)),
    });
    if (this.#queue.length === 1) void this.#runAll();
  }

  started(invocationId: unknown): void {
    const [current] = this.#queue;
    if (current && current.invocationId === invocationId) current.started = true;
  }

  async #runAll(): Promise<void> {
    for (let next = this.#queue[0]; next; next = this.#queue[0]) {
      this.#start(next);
      await this.#watch(next);
      this.#app.connection?.peer.notify('navigation/end');
      this.#queue.shift();
    }
    this.#app.catchUp();
  }

  #start(navigation: Navigation): void {
    const { invocationId } = navigation;
    const starting =
      this.#app.connection?.peer.request('navigation/start', { invocationId }) ??
      Promise.reject(new TransportClosedError());
    starting.catch((error: TesseronError) => {
      if (!(error instanceof TransportClosedError)) {
        navigation.failure = failures.navigationThrew(messageOf(error));
      } else if (!navigation.started) {
        navigation.failure = failures.NAVIGATION_NOT_STARTED;
      }
    });
  }

  async #watch(navigation: Navigation): Promise<void> {
    const { until, timeoutMs } = navigation;
    const deadline = performance.now() + timeoutMs;
    const arrival = new Arrival(this.#actions(), until);
    for (;;) {
      await sleep(LOOK_EVERY_MS);
      const stage = await this.#look(navigation);
      if (this.#app.hasEnded) return navigation.failed(failures.navigationUnpaired(this.#advice));
      if (navigation.failure) return navigation.failed(navigation.failure);

      const now = performance.now();
      if (arrival.isComplete(stage, this.#actions(), now, now >= deadline)) {
        this.#app.manifest.dropLingering();
        return navigation.arrived();
      }
      if (now < deadline) continue;
      navigation.failed(failures.navigationOverdue(stage, timeoutMs, until));
      const isLeaving = stage === 'leaving' || stage === 'away';
      if (!isLeaving || now >= deadline + OVERDUE_HOLD_MS) return;
    }
  }

  async #look({ invocationId }: Navigation): Promise<Stage> {
    const { connection } = this.#app;
    if (!connection) return 'away';
    // The new page has an older SDK.
    if (!connection.extensions.includes('navigate')) return 'changed';
    const stage = await connection.peer
      .request<NavigationStage>('navigation/stage', { invocationId }, { timeoutMs: PROBE_MS })
      .catch((): Stage => 'silent');
    return connection === this.#app.connection ? stage : 'away';
  }

  #actions(): string[] {
    const { manifest } = this.#app;
    const names = manifest.all('actions').map(({ name }) => name);
    return names.filter((name) => manifest.isRegistered('actions', name));
  }
}
