import type { JsonSchema } from '@tesseron/core/internal';

// The published WebMCP types lag the browser, so the part in use is declared here.

export interface ToolDescription {
  name: string;
  title?: string;
  description: string;
  inputSchema?: JsonSchema | string;
  annotations?: {
    readOnlyHint?: boolean;
    consequentialHint?: boolean;
    untrustedContentHint?: boolean;
  };
}

export interface ListedTool extends ToolDescription {
  /** The frame that registered it. */
  window?: Window;
}

interface Abortable {
  signal?: AbortSignal;
}

export interface Tool extends ToolDescription {
  execute(input: unknown, options?: Abortable): Promise<unknown>;
}

/** Older builds and polyfills have only some of these. */
export interface ModelContext extends Partial<EventTarget> {
  registerTool?(tool: Tool, options: Abortable): unknown;
  unregisterTool?(name: string): unknown;
  getTools?(): Promise<ListedTool[]>;
  executeTool?(tool: ListedTool, input: unknown, options: Abortable): Promise<unknown>;
}

type Holder = { modelContext?: ModelContext } | undefined;

export function findModelContext(): ModelContext | undefined {
  return (
    (globalThis.document as Holder)?.modelContext ?? (globalThis.navigator as Holder)?.modelContext
  );
}
