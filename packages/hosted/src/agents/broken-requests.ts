import { parseJson } from '@tesseron/core/internal';
import { isId } from '@tesseron/mcp/internal';
import type { Cluster } from '../cluster/cluster.js';
import { type Engine, LIVE } from '../engine/engine.js';
import { digest } from '../engine/sealing.js';
import { type Asked, cutOffReply, eventResponse, startsCall } from './messages.js';

// When the node that a client is talking to dies, nobody is left to answer. These two see to it that
// the client's next step, on any node, tells it that its call may have run.

/** Longer than a proxy waits for a frozen node. */
const MARK_MS = 120_000;
const EVENT_ID = /^call\.([\w-]+)$/;

function fingerprintOf({ name, arguments: args }: Record<string, unknown>): string | undefined {
  try {
    return digest(JSON.stringify([name, args]));
  } catch {
    // It is nested too deep to write, and will be refused for that.
    return undefined;
  }
}

/** On 2026-07-28 a client sends a broken request again, under a new id. */
export class ResentCalls {
  #lastMark = 0;

  constructor(
    private readonly engine: Engine,
    private readonly cluster: Cluster,
  ) {}

  /** Marks a call until its response ends. Each mark that a lost node has left stops one equal call. */
  async isResent(grantId: string, body: unknown, ended: AbortSignal): Promise<boolean> {
    const { engine, cluster } = this;
    const fingerprint = startsCall(body) && fingerprintOf(body.params);
    if (!fingerprint || ended.aborted) return false;
    const key = `${LIVE}calls:${grantId}:${fingerprint}`;
    const own = `${cluster.self} ${++this.#lastMark}`;
    // A mark that stays costs one needless warning.
    ended.addEventListener('abort', () => engine.deleteField(key, own).catch(() => {}));
    const [, marks] = await Promise.all([
      engine.setField(key, own, cluster.self, MARK_MS),
      engine.fields(key),
    ]);
    for (const node of new Set(Object.values(marks))) {
      if (await cluster.isAnswering(node)) continue;
      for (const [mark, markedBy] of Object.entries(marks)) {
        if (markedBy === node && (await engine.deleteField(key, mark))) return true;
      }
    }
    return false;
  }
}

/** On 2025-11-25 a client whose stream had an event id asks for the rest, and else would wait on. */
export function firstEventFor([asked, ...others]: Asked[], headers: Headers): string | undefined {
  const canResume = headers.get('mcp-protocol-version') === '2025-11-25';
  if (!canResume || !asked?.isCall || others.length) return undefined;
  return `id: call.${Buffer.from(JSON.stringify(asked.id)).toString('base64url')}\ndata: \n\n`;
}

/** The answer to a client that asks for the rest of a call's stream. Nothing for any other request. */
export function answerResumed(headers: Headers): Response | undefined {
  const encoded = EVENT_ID.exec(headers.get('last-event-id') ?? '')?.[1];
  const id = encoded && parseJson(Buffer.from(encoded, 'base64url').toString());
  return isId(id) ? eventResponse([cutOffReply({ id, isCall: true }, headers)]) : undefined;
}
