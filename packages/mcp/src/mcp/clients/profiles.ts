/** What one agent program needs, beyond what MCP says. `npm run test:agents` runs each of them. */
export interface ClientProfile {
  /** The version in which all of this was seen. */
  seenIn: string;
  /** The most text of one result that reaches the model whole, as a JSON string in UTF-8. */
  pageBytes: number;
  pageLines?: number;
  /** How long a request may stay open, however many heartbeats it gets. */
  maxWaitMs?: number;
  /** Its model has the new tools by its next turn. Otherwise results say what changed. */
  followsListChanges: boolean;
  /** It takes a result's first text for structured content if that is JSON, and wants an object. */
  needsObjectStructure?: boolean;
  /** Capabilities that it declares and cannot serve. */
  unusable?: ('sampling' | 'url')[];
  /** Fields that it adds to every tool's input, for its own use. */
  addedFields?: string[];
}

/** By the name that the client gives. Page sizes leave room for the notes after a page. */
export const PROFILES: ReadonlyMap<string, ClientProfile> = new Map(
  Object.entries<ClientProfile>({
    'claude-code': {
      seenIn: '2.1.353',
      // Past 50 000 characters or 25 000 tokens, the model gets a preview of 2 kB.
      pageBytes: 30_000,
      // The model has the new list one request late.
      followsListChanges: false,
    },
    'codex-mcp-client': {
      seenIn: '0.177.3',
      // Past 40 000 bytes, the middle is dropped.
      pageBytes: 30_000,
      // It gives up after 300 s.
      maxWaitMs: 270_000,
      // It lists tools once, as it starts.
      followsListChanges: false,
      // It rejects a URL question and never retries, so the handler would wait on.
      unusable: ['url'],
    },
    'gemini-cli-mcp-client': {
      seenIn: '0.72.0',
      // Past 40 000 characters the middle is dropped, and past 65 536 bytes the end.
      pageBytes: 34_000,
      // It gives up after 600 s.
      maxWaitMs: 570_000,
      // The model has the new list one request late.
      followsListChanges: false,
      // It fails a call that returned `[1, 2]`, `7` or `true`, after it has run.
      needsObjectStructure: true,
      // It orders parallel calls by this field, and then sends it on.
      addedFields: ['wait_for_previous'],
    },
    'copilot-cli': {
      seenIn: '1.0.102',
      // Past 20 480 bytes, the model gets a file's name.
      pageBytes: 16_000,
      followsListChanges: true,
      // It rejects a URL question. With no terminal it neither samples nor ends the call.
      unusable: ['sampling', 'url'],
    },
    opencode: {
      seenIn: '1.19.5',
      // Past 51 200 bytes or 2 000 lines, the model gets a file's name.
      pageBytes: 40_000,
      pageLines: 1900,
      // The model has the new list one request late.
      followsListChanges: false,
    },
  }),
);
