import { type AgentRequest, Emitter, mintCode } from '@tesseron/core/internal';
import { randomId, until } from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import type { Settings } from '../settings/settings.js';

export const CODE_LENGTH = 8;

export const newCode = (): string => `${mintCode()}${mintCode()}`.slice(0, CODE_LENGTH);

/** What has become of an agent's request. */
export type Approval =
  | { state: 'asking' | 'denied' }
  | { state: 'allowed'; user: string }
  | { state: 'failed'; cause: string };

const codeKey = (code: string): string => `${LIVE}code:${digest(code)}`;
const approvalKey = (id: string): string => `${LIVE}approval:${digest(id)}`;

/** Carries an agent's request to the tab that shows a code, on any node, and the answer back. */
export class Invitations {
  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
  ) {}

  /**
   * For the tab's node. Gives the function that withdraws the code, or nothing if it is in use.
   * @param ask Never rejects.
   */
  async offer(
    code: string,
    ask: (request: AgentRequest) => Promise<Approval>,
  ): Promise<(() => void) | undefined> {
    const { engine } = this;
    const key = codeKey(code);
    const channel = `code:${randomId()}`;
    const record = toRecord({ channel });
    const subscription = engine.subscribe(channel, (text) => {
      const { approval, request } = JSON.parse(text);
      subscription.stop();
      // In an outage the request runs out by itself.
      ask(request)
        .then((outcome) => this.#settle(approval, outcome))
        .catch(() => {});
    });
    let isOffered = false;
    try {
      await subscription.ready;
      isOffered = await engine.replace(key, undefined, record, this.settings.codeMs);
    } finally {
      if (!isOffered) subscription.stop();
    }
    const withdraw = (): void => {
      subscription.stop();
      engine.replace(key, record, undefined, 1).catch(() => {});
    };
    return isOffered ? withdraw : undefined;
  }

  /** Whichever tab has offered it. */
  async withdraw(code: string): Promise<void> {
    await this.engine.take(codeKey(code));
  }

  /** Uses the code up, and has its tab asked. Says whether there was such a tab. */
  async redeem(code: string, id: string, request: AgentRequest): Promise<boolean> {
    const { engine } = this;
    const offer = fromRecord<{ channel: string }>(await engine.take(codeKey(code)));
    if (!offer) return false;
    const approval = approvalKey(id);
    await engine.set(approval, toRecord({ state: 'asking' }), this.settings.codeMs);
    if (await engine.publish(offer.channel, JSON.stringify({ approval, request }))) return true;
    await engine.take(approval);
    return false;
  }

  /** Waits while the tab is asking, for `waitMs` at most. */
  async outcome(id: string, waitMs: number): Promise<Approval | undefined> {
    const key = approvalKey(id);
    const read = async (): Promise<Approval | undefined> => fromRecord(await this.engine.get(key));
    const settled = new Emitter();
    let isSettled = false;
    const subscription = this.engine.subscribe(key, () => {
      isSettled = true;
      settled.emit();
    });
    try {
      await subscription.ready;
      if ((await read())?.state === 'asking') await until(settled, () => isSettled, waitMs);
      return await read();
    } finally {
      subscription.stop();
    }
  }

  /** An answer is acted on once. A request that is still being asked stays. */
  async takeOutcome(id: string): Promise<Approval | undefined> {
    const key = approvalKey(id);
    const approval = fromRecord<Approval>(await this.engine.get(key));
    return approval?.state === 'asking' ? approval : fromRecord(await this.engine.take(key));
  }

  async #settle(key: string, outcome: Approval): Promise<void> {
    await this.engine.set(key, toRecord(outcome), this.settings.codeMs);
    await this.engine.publish(key, '');
  }
}
