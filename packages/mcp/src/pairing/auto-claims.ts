import { Emitter } from '@tesseron/core/internal';
import { until } from '../helpers/until.js';
import type { Settings } from '../settings/table.js';

/** An open app notices a new gateway within about two seconds. */
const NOTICE_MS = 2500;

/** Waits for the apps that `--auto-claim` names, which may be on their way when the agent asks. */
export class AutoClaims {
  readonly #missing: Set<string>;
  readonly #came = new Emitter();
  readonly #listsWaitUntil = performance.now() + NOTICE_MS;

  constructor(private readonly settings: Settings) {
    this.#missing = new Set(settings.autoClaim.map((rule) => rule.replace(/@.*/, '')));
  }

  arrived(appId: string): void {
    if (this.#missing.delete(appId)) this.#came.emit();
  }

  /** Some agents list tools only once, as they start. */
  beforeList(): Promise<void> {
    return until(this.#came, () => !this.#missing.size, this.#listsWaitUntil - performance.now());
  }

  /** Nothing, unless the call is for an app that has not come yet. */
  beforeCall(tool: string, appId: unknown): Promise<void> | undefined {
    for (const id of this.#missing) {
      if (id !== appId && !tool.startsWith(`${id}__`)) continue;
      return until(this.#came, () => !this.#missing.has(id), this.settings.absentMs);
    }
    return undefined;
  }
}
