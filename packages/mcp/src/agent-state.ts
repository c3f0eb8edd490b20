import { setImmediate as nextTurn } from 'node:timers/promises';
import { TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from './helpers/advised-error.js';
import type { Logger } from './helpers/log.js';
import { AuditLog } from './mcp/audit-log.js';
import { listedApps } from './mcp/listed-apps.js';
import { ListedSchemas } from './mcp/listed-schemas.js';
import { NameTable } from './mcp/name-table.js';
import { LogRelay } from './mcp/notifications/log-relay.js';
import { Subscribers } from './mcp/notifications/subscribers.js';
import { SamplingDepth } from './mcp/questions/sampling-depth.js';
import { UrlQuestions } from './mcp/questions/url-questions.js';
import type { Era } from './mcp/request.js';
import { Reads } from './mcp/resources/reads.js';
import { UriTable } from './mcp/resources/uri-table.js';
import { Watches } from './mcp/resources/watches.js';
import { BUILT_IN_NAMES } from './mcp/tools/built-in-definitions.js';
import { LongResults } from './mcp/tools/long-results.js';
import { SuspendedCalls } from './mcp/tools/suspended-calls.js';
import { Claims } from './pairing/claims.js';
import type { Pairing } from './pairing/pairing.js';
import { Pairings } from './pairing/pairings.js';
import type { ListName } from './protocol/manifest.js';
import type { Settings } from './settings/table.js';
import { PortElection } from './sockets/port-election.js';

/** All that belongs to one agent. MCP servers come and go around it: over HTTP, one per request. */
export class Hub {
  readonly audit: AuditLog | undefined;
  readonly pairings: Pairings;
  readonly election: PortElection;
  readonly claims: Claims;
  readonly tools: NameTable;
  readonly prompts: NameTable;
  readonly uris: UriTable;
  readonly schemas: ListedSchemas;
  readonly subscribers: Subscribers;
  readonly watches: Watches;
  readonly pages: LongResults;
  readonly suspendedCalls: SuspendedCalls;
  readonly samplingDepth: SamplingDepth;
  readonly reads = new Reads();
  readonly urlQuestions = new UrlQuestions();
  isClosed = false;
  readonly #replyDelays = new Set<Promise<void>>();
  readonly #logRelays = new WeakMap<Pairing, LogRelay>();

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
  ) {
    this.audit = settings.auditLog ? new AuditLog(settings.auditLog, log) : undefined;
    this.pairings = new Pairings(settings, log, {
      paired: (pairing) => this.#paired(pairing),
      changed: (pairing, lists) => this.#changed(pairing, lists),
      urlCompleted: (pairing, stepId) => this.urlQuestions.complete(pairing, stepId),
      logged: (pairing, entry) =>
        this.logsOf(pairing).relay(entry, (level, data) =>
          this.subscribers.log({ level, data, logger: pairing.handle }),
        ),
    });
    this.tools = new NameTable('actions', settings.bareNames, BUILT_IN_NAMES);
    this.prompts = new NameTable('prompts', settings.bareNames);
    this.uris = new UriTable(this.pairings.handles, settings, log);
    this.schemas = new ListedSchemas(settings, log);
    this.subscribers = new Subscribers(settings);
    this.watches = new Watches(this.uris, settings);
    this.pages = new LongResults(settings, () => {
      if (settings.toolSurface === 'dynamic') this.subscribers.announce('actions');
    });
    this.suspendedCalls = new SuspendedCalls(settings.answerMs);
    this.samplingDepth = new SamplingDepth(settings.maxSamplingDepth);
    this.election = new PortElection(settings, this.pairings, log);
    this.claims = new Claims(this.pairings, () => this.election.reach(), settings);
  }

  listedApps(era: Era): Pairing[] {
    return listedApps(this.pairings.handles.all(), era, this.settings);
  }

  /** An unclaimed app, another agent's app and no app at all get the same answer. */
  requireApp(handle: string): Pairing {
    const pairing = this.pairings.handles.get(handle);
    if (pairing) return pairing;
    throw new AdvisedError(
      TesseronErrorCode.Unauthorized,
      `No app with that app_id is paired. ${this.pairings.handles.listed()}To pair one, ask the user for the claim code that it shows, and call tesseron__claim_session.`,
    );
  }

  logsOf(pairing: Pairing): LogRelay {
    const relay = this.#logRelays.get(pairing) ?? new LogRelay(this.settings);
    this.#logRelays.set(pairing, relay);
    return relay;
  }

  assertOpen(): void {
    if (this.isClosed)
      throw new Error('This gateway is closed. Make another with createGateway().');
  }

  /** Waits for what holds up a reply. Closing waits for it too, so that the reply is not lost. */
  async beforeReply(delay: Promise<void>): Promise<void> {
    this.#replyDelays.add(delay);
    await delay;
    this.#replyDelays.delete(delay);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.election.close();
    this.pairings.endAll();
    this.suspendedCalls.clear();
    // After the calls that have just failed have recorded that.
    await nextTurn();
    if (this.#replyDelays.size) await Promise.all(this.#replyDelays).then(() => nextTurn());
    this.audit?.close();
  }

  #paired({ handle, app, automatic, claimedBy }: Pairing): void {
    this.log.info(`Paired "${handle}" from ${app.origin}${automatic ? ' by --auto-claim' : ''}.`);
    if (automatic) this.audit?.begin('auto-claim', claimedBy.agent)({ app: handle });
  }

  #changed(pairing: Pairing, lists: readonly ListName[]): void {
    const tables = { actions: this.tools, prompts: this.prompts, resources: this.uris };
    for (const list of lists) tables[list].update(pairing);
    if (lists.includes('resources')) {
      this.watches.rebind();
      this.reads.listChanged(pairing);
    }
    for (const list of lists) this.subscribers.appChanged(pairing, list);
  }
}
