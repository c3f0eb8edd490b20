import {
  type AgentRequest,
  type ConnectionState,
  type TesseronClient,
  type TesseronError,
  TesseronErrorCode,
} from '@tesseron/core';
import { messageOf, REGISTRY } from '@tesseron/core/internal';
import type { LabelName } from '../labels.js';
import type { Place } from '../questions/modal.js';
import { askToAllow } from './approval.js';

/** How the last attempt to add an agent ended. */
export interface Outcome {
  label: LabelName;
  values?: Record<string, string>;
  isFailure?: boolean;
}

function failureOf(error: unknown): Outcome {
  return (error as TesseronError).code === TesseronErrorCode.Unauthorized
    ? { label: 'signIn', isFailure: true }
    : { label: 'notInvited', values: { cause: messageOf(error) }, isFailure: true };
}

/** Takes the person from "Connect" to an approved agent: the invitation, and then the question. */
export class Admission {
  outcome: Outcome | undefined;
  /** `first` is met by any agent that turns out to be approved already. */
  #wish: 'first' | 'another' | undefined;
  #invitation: { withdrawal: AbortController; wasShown?: boolean; hasCode?: boolean } | undefined;
  #question: { request: AgentRequest; over: AbortController } | undefined;
  #agentIds: string[] = [];

  constructor(
    private readonly client: TesseronClient,
    private readonly place: Place,
    private readonly changed: () => void,
  ) {}

  /** Whether an invitation is shown, or on its way. */
  get isInviting(): boolean {
    return !!this.#wish;
  }

  invite(wish: 'first' | 'another'): void {
    this.#wish = wish;
    this.outcome = undefined;
    this.follow();
  }

  cancel(outcome?: Outcome): void {
    this.#wish = undefined;
    this.outcome = outcome;
    this.#withdraw();
    this.changed();
  }

  /** To be called after each change of the client's state. */
  follow(): void {
    // A sign-in takes a new socket.
    if (this.outcome?.label === 'signIn' && this.client.getState().status !== 'open') {
      this.outcome = undefined;
    }
    this.#followRequest(this.client.getState().hosted?.request);
    this.#followAgents(this.client.getState());
    this.#followInvitation(this.client.getState());
    this.changed();
  }

  #followRequest(request: AgentRequest | undefined): void {
    if (request === this.#question?.request) return;
    this.#question?.over.abort();
    this.#question = request && { request, over: new AbortController() };
    if (this.#question) void this.#ask(this.#question.request, this.#question.over.signal);
  }

  #followAgents({ hosted }: ConnectionState): void {
    const agentIds = hosted?.agents.map(({ id }) => id) ?? [];
    const hasNew = agentIds.some((id) => !this.#agentIds.includes(id));
    this.#agentIds = agentIds;
    if (!hasNew) return;
    this.outcome = undefined;
    // With no code, an agent arrives by signing in, and this tab is not asked.
    if (this.#invitation?.hasCode === false) this.cancel();
  }

  #followInvitation({ status, hosted }: ConnectionState): void {
    const own = this.#invitation;
    if (!this.#wish) return;
    // A code dies with its socket. The next socket gets a new one.
    if (status === 'connecting' || status === 'reconnecting') this.#withdraw();
    else if (!hosted || (this.#wish === 'first' && hosted.agents.length)) this.cancel();
    else if (!own) void this.#request();
    else if (hosted.invitation)
      Object.assign(own, { wasShown: true, hasCode: !!hosted.invitation.code });
    else if (own.wasShown) this.cancel(own.hasCode ? { label: 'codeExpired' } : undefined);
  }

  async #request(): Promise<void> {
    const withdrawal = new AbortController();
    const { signal } = withdrawal;
    this.#invitation = { withdrawal };
    try {
      await this.client.inviteAgent({ signal });
    } catch (error) {
      if (!signal.aborted) this.cancel(failureOf(error));
    }
  }

  #withdraw(): void {
    const own = this.#invitation;
    this.#invitation = undefined;
    own?.withdrawal.abort();
  }

  async #ask(request: AgentRequest, signal: AbortSignal): Promise<void> {
    this.cancel();
    const app = this.client[REGISTRY].app?.name ?? '';
    const answer = await askToAllow(request, app, signal, this.place);
    const isAllowed = answer === true;
    const label = signal.aborted ? 'requestEnded' : isAllowed ? 'allowed' : 'denied';
    this.outcome = { label };
    // A later request is not the one that the person has read.
    if (!signal.aborted) this.client.answerAgent(isAllowed);
    this.changed();
  }
}
