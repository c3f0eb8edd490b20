import { setImmediate as nextTurn } from 'node:timers/promises';
import { TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from './helpers/advised-error.js';
import type { Logger } from './helpers/log.js';
import { AuditLog } from './mcp/audit-log.js';
import { listedApps } from './mcp/listed-apps.js';
import { Shapes } from './mcp/listed-schemas.js';
import { NameTable } from './mcp/name-table.js';
import { LogRelay } from './mcp/notifications/log-relay.js';
import { Audiences } from './mcp/notifications/subscribers.js';
import { SamplingDepth } from './mcp/questions/sampling-depth.js';
import { UrlSteps } from './mcp/questions/url-questions.js';
import type { Era } from './mcp/request.js';
import { Reads } from './mcp/resources/reads.js';
import { UriTable } from './mcp/resources/uri-table.js';
import { Watches } from './mcp/resources/watches.js';
import { BUILT_IN_NAMES } from './mcp/tools/built-in-definitions.js';
import { LongResults } from './mcp/tools/long-results.js';
import { Parking } from './mcp/tools/suspended-calls.js';
import { Claims } from './pairing/claims.js';
import type { Pairing } from './pairing/pairing.js';
import { Pairings } from './pairing/pairings.js';
import type { ListName } from './protocol/manifest.js';
import type { Settings } from './settings/table.js';
import { PortKeeper } from './sockets/port-election.js';

/** All that belongs to one agent. MCP servers come and go around it: over HTTP, one per request. */
export class Hub {
  readonly audit: AuditLog | undefined;
  readonly pairings: Pairings;
  readonly keeper: PortKeeper;
  readonly claims: Claims;
  readonly tools: NameTable;
  readonly prompts: NameTable;
  readonly uris: UriTable;
  readonly shapes: Shapes;
  readonly audiences: Audiences;
  readonly watches: Watches;
  readonly pages: LongResults;
  readonly parking: Parking;
  readonly samplingDepth: SamplingDepth;
  readonly reads = new Reads();
  readonly urlSteps = new UrlSteps();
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
      urlCompleted: (pairing, stepId) => this.urlSteps.complete(pairing, stepId),
      logged: (pairing, entry) =>
        this.logsOf(pairing).relay(entry, (level, data) =>
          this.audiences.log({ level, data, logger: pairing.handle }),
        ),
    });
    this.tools = new NameTable('actions', settings.bareNames, BUILT_IN_NAMES);
    this.prompts = new NameTable('prompts', settings.bareNames);
    this.uris = new UriTable(this.pairings.handles, settings, log);
    this.shapes = new Shapes(settings, log);
    this.audiences = new Audiences(settings);
    this.watches = new Watches(this.uris, settings);
    this.pages = new LongResults(settings, () => {
      if (settings.toolSurface === 'dynamic') this.audiences.announce('actions');
    });
    this.parking = new Parking(settings.answerMs);
    this.samplingDepth = new SamplingDepth(settings.maxSamplingDepth);
    this.keeper = new PortKeeper(settings, this.pairings, log);
    this.claims = new Claims(this.pairings, () => this.keeper.reach(), settings);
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
    await this.keeper.close();
    this.pairings.endAll();
    this.parking.clear();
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
    for (const list of lists) this.audiences.appChanged(pairing, list);
  }
}
