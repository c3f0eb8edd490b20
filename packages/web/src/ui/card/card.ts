import type { ConnectionState, TesseronClient } from '@tesseron/core';
import { REGISTRY } from '@tesseron/core/internal';
import { isLocalOrigin } from '../../diagnosis.js';
import type { Dialler } from '../dialler.js';
import { button, h, icon, show } from '../dom.js';
import type { Say } from '../labels.js';
import { Activity } from './activity.js';
import { connectedAgents, namesOf } from './agent-names.js';
import { CopyButton } from './copy-button.js';
import { Launcher } from './launcher.js';
import { type Note, notesFor } from './notes.js';
import { OverModal } from './over-modal.js';
import { watchPermission } from './permission.js';
import { isOlderGateway, type Phase, phaseOf } from './phase.js';
import { RememberPanel } from './remember-panel.js';

/** What the control shows. Its elements are made once and updated in place, so focus stays put. */
export class Card {
  readonly element: HTMLElement;
  readonly launcher: Launcher;
  readonly #client: TesseronClient;
  readonly #dialler: Dialler;
  readonly #say: Say;
  readonly #copy: CopyButton;
  readonly #remember: RememberPanel;
  readonly #activity: Activity;
  readonly #overModal: OverModal;
  readonly #isLocal = isLocalOrigin(location.origin);

  readonly #countdown = h('span', { class: 'muted', role: 'timer' });
  readonly #caption = h('span', { class: 'muted' });
  readonly #headline = h('strong', { part: 'headline' });
  readonly #summary = h(
    'div',
    { class: 'summary', tabindex: '-1' },
    this.#countdown,
    h('div', { role: 'status' }, this.#caption, ' ', this.#headline),
  );
  readonly #connect = button('primary', () => this.#dialler.dial());
  readonly #retry = button('', () => this.#client.reconnectNow());
  readonly #disconnect = button('', () => this.#client.disconnect());
  readonly #giveUp = button('', () => this.#client.disconnect());
  readonly #useCode = button('', () => this.#dialler.dialForCode());
  readonly #toggle = button('toggle', () => this.#setExpanded(!this.#isExpanded));
  readonly #notes = h('div', { class: 'notes' });
  readonly #help = h('div', { class: 'help' }, this.#notes, this.#useCode, this.#giveUp);

  #state: ConnectionState = { status: 'idle' };
  #phase: Phase = 'idle';
  #permission: PermissionState | undefined;
  #isExpanded = false;
  #shownNotes = '';
  #tick: ReturnType<typeof setTimeout> | undefined;

  constructor(
    control: Element,
    client: TesseronClient,
    dialler: Dialler,
    say: Say,
    lifetime: AbortSignal,
  ) {
    this.#client = client;
    this.#dialler = dialler;
    this.#say = say;
    this.#copy = new CopyButton(say);
    this.#remember = new RememberPanel(client, say, () => lifetime.aborted || this.#refresh());
    this.#activity = new Activity(say, (change) => lifetime.aborted || this.#refresh(change));
    this.#overModal = new OverModal(control, this.#activity.element);
    this.launcher = new Launcher(control, say, () => {
      dialler.launch();
      this.#refresh();
    });
    this.#toggle.append(icon('chevron'));
    const badge = h('span', { class: 'badge' }, icon('spark'));
    const buttons = [this.#connect, this.#copy.button, this.#retry, this.#disconnect, this.#toggle];
    this.element = h(
      'section',
      { class: 'card', part: 'card' },
      h('div', { class: 'bar' }, badge, this.#summary, ...buttons),
      this.#copy.fallback,
      this.#help,
      this.#activity.element,
      this.#remember.element,
      this.#copy.announcement,
    );

    const stops = [
      client.subscribe(() => this.#adopt(client.getState())),
      client[REGISTRY].invoked.add((call) => this.#activity.add(call)),
      dialler.rejected.add((error) => this.#adopt({ status: 'error', error })),
      () => clearTimeout(this.#tick),
      () => this.#overModal.follow(false),
    ];
    for (const stop of stops) lifetime.addEventListener('abort', stop);
    if (!this.#isLocal) void watchPermission((state) => this.#permit(state), lifetime);
    this.#adopt(client.getState());
  }

  /** Shows new labels or attributes. */
  render(): void {
    this.#refresh(() => this.#activity.relabel());
  }

  #adopt(state: ConnectionState): void {
    const before = this.#phase;
    this.#state = state;
    this.#phase = phaseOf(state, before, this.#isLocal);
    // A failure opens the details to explain itself, and they close again when it is over.
    const hasFailed = this.#phase === 'failed';
    this.#setExpanded(hasFailed === (before === 'failed') ? this.#isExpanded : hasFailed);
  }

  #permit(permission: PermissionState): void {
    this.#permission = permission;
    if (permission === 'granted') this.#client.reconnectNow();
    this.#refresh();
  }

  #setExpanded(isExpanded: boolean): void {
    this.#isExpanded = isExpanded;
    this.#refresh();
  }

  #refresh(change?: () => void): void {
    const focused = (this.element.getRootNode() as ShadowRoot).activeElement;
    change?.();
    const agents = namesOf(connectedAgents(this.#state), this.#say);
    this.#renderBar(agents);
    this.#renderHelp();
    this.#remember.render(this.#state);
    this.#activity.render(this.#isExpanded);
    const { hasRunningCalls } = this.#activity;
    this.#overModal.follow(hasRunningCalls);
    this.element.hidden = !this.launcher.render(this.#phase, hasRunningCalls, agents);
    if (focused?.closest('.card[hidden]')) this.launcher.button.focus({ preventScroll: true });
    // Not to the button that took its place: one more Enter must not disconnect.
    else if (focused?.closest('.card [hidden]')) this.#summary.focus({ preventScroll: true });
  }

  #renderBar(agents: string): void {
    const say = this.#say;
    const phase = this.#phase;
    const { status, remembered = [], error } = this.#state;
    const isExpecting = phase === 'expecting';
    const claimCode = phase === 'code' ? this.#state.claimCode : undefined;
    const hasSubject = status === 'open' || isExpecting;
    const subject = isExpecting ? namesOf(remembered, say) : (claimCode ?? agents);
    const isRetrying = status === 'reconnecting' && !isExpecting;
    const isOver = phase === 'idle' || status === 'error';
    const app = this.#client[REGISTRY].app?.name ?? '';

    this.element.dataset.phase = phase;
    this.element.setAttribute('aria-label', say('title'));
    this.#renderCountdown();
    show(this.#caption, !isRetrying && say(hasSubject ? phase : 'title'));
    show(this.#headline, hasSubject ? subject : say(phase));
    // A page translator would change the code.
    this.#headline.translate = !hasSubject;
    show(this.#connect, isOver && this.#dialler.url && say('connect'));
    show(this.#retry, isRetrying && say('retry'));
    show(this.#useCode, isOlderGateway(error) && say('useCode'));
    // Ending forgets, so with anything remembered only the button that says so is shown.
    const canEnd = !isOver && !remembered.length;
    show(this.#disconnect, canEnd && phase === 'paired' && say('disconnect'));
    show(this.#giveUp, canEnd && phase !== 'paired' && say(claimCode ? 'disconnect' : 'giveUp'));
    this.#copy.render(claimCode && say('sentence', { app, code: claimCode }));
    this.#toggle.setAttribute('aria-label', say('details'));
    this.#toggle.setAttribute('aria-expanded', `${this.#isExpanded}`);
  }

  #renderCountdown(): void {
    clearTimeout(this.#tick);
    // A remembered page watches for its agent between the attempts.
    const reconnectsAt = this.#phase === 'expecting' ? undefined : this.#state.reconnectsAt;
    const ms = (reconnectsAt ?? 0) - Date.now();
    const text = this.#say(ms > 0 ? 'countdown' : 'trying', { seconds: Math.ceil(ms / 1000) });
    show(this.#countdown, reconnectsAt !== undefined && text);
    if (ms > 0) this.#tick = setTimeout(() => this.#renderCountdown(), ms % 1000 || 1000);
  }

  #renderHelp(): void {
    const situation = {
      phase: this.#phase,
      error: this.#state.error,
      url: this.#dialler.url,
      isLocal: this.#isLocal,
      permission: this.#permission,
      hasActivity: !this.#activity.isEmpty,
    };
    const notes = notesFor(situation, this.#say);
    this.#help.hidden = !this.#isExpanded || !notes.length;
    // Each retry says the same again, and must not take away what the person has selected.
    if (JSON.stringify(notes) === this.#shownNotes) return;
    this.#shownNotes = JSON.stringify(notes);
    this.#notes.replaceChildren(...notes.flatMap(toElements));
  }
}

function toElements([text, literal]: Note): HTMLElement[] {
  return [h('p', {}, text), ...(literal ? [h('code', { class: 'literal' }, literal)] : [])];
}
