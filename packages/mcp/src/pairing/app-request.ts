import type { LogEntry, ProgressUpdate } from '@tesseron/core';
import {
  ACTION_TIMEOUT_MS,
  type ElicitationResult,
  type FilePart,
  type FormSchema,
  type JsonSchema,
} from '@tesseron/core/internal';
import type { ListName } from '../protocol/manifest.js';

interface Keyed {
  /** The app's name for the question, which a 2026-07-28 client is shown. */
  key?: string | undefined;
}

export interface SampleQuestion extends Keyed {
  prompt: string;
  schema: JsonSchema | undefined;
  maxTokens: number | undefined;
}

export type PersonQuestion = Keyed & { question: string } & (
    | { schema: FormSchema }
    | { url: string; elicitationId: string }
  );

/** The agent's end of a running call. Each `signal` aborts when the call ends. */
export interface CallListener {
  progress(update: ProgressUpdate): void;
  log(entry: LogEntry): void;
  sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown>;
  ask(question: PersonQuestion, signal: AbortSignal): Promise<ElicitationResult>;
}

/** Serves a running call's `files/read` and `files/write`. Their params come unchecked. */
export interface FileExchange {
  read(params: Record<string, unknown>): FilePart;
  write(params: Record<string, unknown>): void;
}

/** A request for an app: a call, a read or a prompt. */
export interface RequestPlan {
  list: ListName;
  name: string;
  method: string;
  params: object;
  /** For a call. */
  listener?: CallListener;
  files?: FileExchange | undefined;
  /** Checked again at delivery, since the app may declare the action anew while the call waits. */
  mustBeReadOnly?: boolean | undefined;
}

/** One sending of a request to an app. */
export interface Delivery {
  /** Gives up on the app's answer. */
  forget?: () => void;
  /** Withdraws the call's open questions. It is made with the first of them. */
  questions?: AbortController;
}

/** A request from when the agent makes it until it settles, through any waits and retries. */
export class AppRequest<Result = unknown> {
  readonly result: Promise<Result>;
  /** Set while the app has it. */
  delivery: Delivery | undefined;
  invocationId: string | undefined;
  /** The call's id while the port changes hands. The app goes on running it. */
  carriedId: string | undefined;
  deliveries = 0;
  /** How often the app handed it back unrun, because a navigation was about to start. */
  deferrals = 0;
  /** Whether what was delivered can change state. */
  mayChangeState = false;
  /** The action's timeout when it was delivered. The app may have replaced or removed it since. */
  timeoutMs = ACTION_TIMEOUT_MS;
  /** What it holds in memory while it waits. */
  waitingBytes = 0;
  timer: NodeJS.Timeout | undefined;
  /** Questions that are open, to a person or the model. */
  questions = 0;
  /** Questions open to a person. The app's clock stops for them. */
  peopleAsked = 0;
  runningMs = 0;
  askingMs = 0;
  resolve!: (result: Result) => void;
  reject!: (error: unknown) => void;

  constructor(readonly plan: RequestPlan) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }
}
