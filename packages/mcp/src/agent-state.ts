import type { FileAccess } from './files/file-access.js';
import type { Logger } from './helpers/log.js';
import type { Audit } from './mcp/audit-log.js';
import { HeldBytes } from './mcp/files/held-bytes.js';
import { ListedApps } from './mcp/listed-apps.js';
import { ListedSchemas } from './mcp/listed-schemas.js';
import { NameTable } from './mcp/name-table.js';
import { logRelays } from './mcp/notifications/log-relay.js';
import { Subscribers } from './mcp/notifications/subscribers.js';
import { Prompts } from './mcp/prompts/prompts.js';
import { SamplingDepth } from './mcp/questions/sampling-depth.js';
import { UrlQuestions } from './mcp/questions/url-questions.js';
import { Reads } from './mcp/resources/reads.js';
import { Resources } from './mcp/resources/resources.js';
import { UriTable } from './mcp/resources/uri-table.js';
import { Watches } from './mcp/resources/watches.js';
import type { McpFeatures } from './mcp/server.js';
import { actionCalls } from './mcp/tools/action-call.js';
import { ActionChanges } from './mcp/tools/action-changes.js';
import { AppSummaries } from './mcp/tools/built-in/app-summaries.js';
import { claimTool } from './mcp/tools/built-in/claim.js';
import {
  BUILT_IN_TOOLS,
  CLAIM,
  INVOKE,
  instructionsWith,
  LIST,
  QUERY,
  READ,
  STEPS,
} from './mcp/tools/built-in/definitions.js';
import { invokeTool } from './mcp/tools/built-in/invoke.js';
import { listTool } from './mcp/tools/built-in/list.js';
import { readTool } from './mcp/tools/built-in/read.js';
import { FollowUps } from './mcp/tools/follow-ups.js';
import { ReplyDelays } from './mcp/tools/reply-delays.js';
import { stepsTool } from './mcp/tools/steps/steps-tool.js';
import { SuspendedCalls } from './mcp/tools/suspended-calls.js';
import type { ToolCall } from './mcp/tools/tool-call.js';
import { ToolList } from './mcp/tools/tool-list.js';
import { ToolResults } from './mcp/tools/tool-results.js';
import { ToolRouter } from './mcp/tools/tool-router.js';
import type { AppMemory } from './pairing/app-memory.js';
import { AutoClaims } from './pairing/auto-claims.js';
import { Claims } from './pairing/claims.js';
import { Handles } from './pairing/handles.js';
import type { PairingAdvice } from './pairing/pairing-advice.js';
import { Pairings } from './pairing/pairings.js';
import { admitTrusted } from './pairing/trusted-arrivals.js';
import type { SocketsSource } from './protocol/app-sockets.js';
import type { Settings } from './settings/table.js';

/** All that belongs to one agent. */
export interface AgentState {
  readonly features: McpFeatures;
  /** Stops or starts reading from the apps, for an agent that is not reading. */
  setPaused(paused: boolean): void;
  /** Ends the pairings. Resolves once the calls in flight have been answered. */
  close(): Promise<void>;
}

/** What differs between a gateway on the person's computer and a hosted one. */
export interface GatewayParts {
  readonly sockets: SocketsSource;
  readonly advice: PairingAdvice;
  readonly audit: Audit | undefined;
  /** For every connection that brings none of its own. */
  readonly files?: Omit<FileAccess, 'paths'>;
  memoryOf(pairings: Pairings): AppMemory;
}

/** The composition root: it makes each part, and hands it the others that it uses. */
export function createAgentState(
  { sockets, advice, audit, files = {}, memoryOf }: GatewayParts,
  settings: Settings,
  log: Logger,
): AgentState {
  const handles = new Handles(advice);
  const apps = new ListedApps(handles, settings.toolSurface);
  const schemas = new ListedSchemas(settings, log);
  const names = {
    actions: new NameTable(
      'actions',
      settings.bareNames,
      BUILT_IN_TOOLS.map(({ name }) => name),
    ),
    prompts: new NameTable('prompts', settings.bareNames),
    resources: new UriTable(handles, settings, log),
  };
  const subscribers = new Subscribers(apps, settings);
  const watches = new Watches(names.resources, settings);
  const reads = new Reads();
  const changes = new ActionChanges(schemas);
  const logsOf = logRelays(settings);
  const urlQuestions = new UrlQuestions();

  const autoClaims = new AutoClaims(settings);
  const pairings: Pairings = new Pairings(handles, settings, log, {
    memory: {
      remember: (pairing, params) => remembered.remember(pairing, params),
      check: (pairing) => remembered.check(pairing),
      forget: (pairing) => remembered.forget(pairing),
    },
    trusted: (socketId, request) => admitTrusted(socketId, request, pairings, remembered),
    paired({ app, handle, automatic, claimedBy }) {
      autoClaims.arrived(app.id);
      if (automatic) audit?.begin('auto-claim', claimedBy.agent)({ app: handle });
    },
    changed(pairing, lists) {
      remembered.changed(pairing);
      for (const list of lists) names[list].update(pairing);
      if (lists.includes('actions')) changes.listChanged(pairing);
      if (lists.includes('resources')) {
        watches.rebind();
        reads.listChanged(pairing);
      }
      for (const list of lists) subscribers.appChanged(pairing, list);
    },
    urlCompleted: (pairing, id) => urlQuestions.complete(pairing, id),
    logged: (pairing, entry) => logsOf(pairing).relay(entry, () => subscribers.logTargets()),
  });
  const remembered = memoryOf(pairings);
  const claims = new Claims(pairings, () => sockets.reach(), settings);

  const followUps = new FollowUps<ToolCall>(() => {
    if (settings.toolSurface === 'dynamic') subscribers.announce('actions');
  });
  const results = new ToolResults(followUps.pages, schemas, settings);
  const replyDelays = new ReplyDelays();
  const samplingDepth = new SamplingDepth(settings.maxSamplingDepth);
  const services = {
    settings,
    schemas,
    results,
    changes,
    replyDelays,
    heldBytes: new HeldBytes(settings),
    audit,
    logsOf,
    samplingDepth,
    urlQuestions,
  };
  const startCall = actionCalls(services);
  const suspended = new SuspendedCalls(settings.answerMs);

  const offered = BUILT_IN_TOOLS.filter((tool) => advice.takesCodes || tool !== CLAIM);
  const toolList = new ToolList(offered, apps, names.actions, schemas, followUps, settings);
  const summaries = new AppSummaries(toolList, names, schemas, changes);
  const builtIns = new Map([
    [LIST.name, listTool(handles, summaries, results)],
    [INVOKE.name, invokeTool(INVOKE, handles, names.actions, startCall)],
    [QUERY.name, invokeTool(QUERY, handles, names.actions, startCall)],
    [READ.name, readTool(handles, names.resources, reads, followUps, results)],
    [STEPS.name, stepsTool(handles, names.actions, services)],
  ]);
  if (advice.takesCodes) builtIns.set(CLAIM.name, claimTool(claims, summaries, results, audit));

  sockets.open(pairings);
  return {
    features: {
      instructions: instructionsWith(advice),
      toolList,
      tools: new ToolRouter({
        builtIns,
        names: names.actions,
        startCall,
        results,
        suspended,
        followUps,
        autoClaims,
        advice,
        heartbeatMs: settings.heartbeatMs,
      }),
      resources: new Resources(apps, names.resources, reads, settings),
      prompts: new Prompts(apps, names.prompts, schemas, settings),
      subscribers,
      watches,
      settings,
      log,
      autoClaims,
      files,
      introduce(profile, scope) {
        pairings.describe(profile);
        if (scope !== null) remembered.introduce(profile, scope);
      },
    },
    setPaused: (paused) => pairings.setPaused(paused),
    async close() {
      remembered.close();
      await sockets.close();
      pairings.endAll();
      suspended.clear();
      await replyDelays.allSent();
    },
  };
}
