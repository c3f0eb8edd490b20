import { closeSync, openSync, writeSync } from 'node:fs';
import { type AgentIdentity, type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { messageOf } from '@tesseron/core/internal';
import type { Logger } from '../helpers/log.js';
import { UsageError } from '../settings/usage-error.js';

const FORMAT_VERSION = 1;

interface Outcome {
  app?: string;
  action?: string;
  error?: TesseronError;
}

/** Hears of each claim and call. */
export interface Audit {
  /** Starts the clock. Call the result with the outcome. */
  begin(event: 'claim' | 'auto-claim' | 'call', agent: AgentIdentity): (outcome: Outcome) => void;
}

/** Appends one JSON line for each claim and call. It never sees arguments, results or codes. */
export class AuditLog implements Audit {
  readonly #log: Logger;
  #file: number | undefined;

  constructor(path: string, log: Logger) {
    this.#log = log;
    try {
      this.#file = openSync(path, 'a', 0o600);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new UsageError(
        `--audit-log cannot open ${JSON.stringify(path)} (${code}). Check its folder.`,
      );
    }
  }

  /** @param whose Further fields, for a gateway that has many users. */
  begin(
    event: string,
    agent: AgentIdentity,
    whose?: Record<string, string>,
  ): (outcome: Outcome) => void {
    const time = new Date().toISOString();
    const startedAt = performance.now();
    return ({ app, action, error }) => {
      const failure = error?.code === TesseronErrorCode.Cancelled ? 'cancelled' : 'error';
      const line = JSON.stringify({
        version: FORMAT_VERSION,
        time,
        event,
        ...whose,
        agent: agent.name,
        app,
        action,
        outcome: error ? failure : 'ok',
        errorCode: error?.code,
        durationMs: Math.round(performance.now() - startedAt),
      });
      try {
        // One synchronous write: whole lines even with several gateways, and none lost in a crash.
        if (this.#file !== undefined) writeSync(this.#file, `${line}\n`);
      } catch (thrown) {
        this.#log.error(`Cannot write the audit log: ${messageOf(thrown)}`);
      }
    };
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}
