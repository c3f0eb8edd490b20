import type { ConnectionState, TesseronClient } from '@tesseron/core';
import { IDLE_STATE, isHostedUrl, REGISTRY } from '@tesseron/core/internal';
import { isLocalOrigin } from '../../diagnosis.js';
import type { Dialler } from '../dialler.js';
import { button, h, icon, show } from '../dom.js';
import { HostedOnDemand } from '../hosted/on-demand.js';
import type { Say } from '../labels.js';
import type { Place } from '../questions/modal.js';
import { Activity } from './activity.js';
import { connectedAgents, distinctNames, namesOf } from './agent-names.js';
import { CopyButton } from './copy-button.js';
import { Launcher } from './launcher.js';
import { hostedNotesFor, type Note, notesFor } from './notes.js';
import { OverModal } from './over-modal.js';
import { watchPermission } from './permission.js';
import { hostedPhaseOf, isOlderGateway, type Phase, phaseOf } from './phase.js';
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
  readonly #hosted: HostedOnDemand;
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
  readonly #connect = button('primary', () => this.#start());
  readonly #retry = button('', () => this.#client.reconnectNow());
  readonly #disconnect = button('', () => this.#end());
  readonly #giveUp = button('', () => this.#end());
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

  constructor(client: TesseronClient, dialler: Dialler, place: Place) {
    const { say, removed: lifetime } = place;
    const control = place.root.host;
    this.#client = client;
    this.#dialler = dialler;
    this.#say = say;
    this.#copy = new CopyButton(say);
    this.#remember = new RememberPanel(client, say, () => lifetime.aborted || this.#refresh());
    this.#hosted = new HostedOnDemand(
      client,
      place,
      () => lifetime.aborted || this.#adopt(client.getState()),
    );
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
      this.#hosted.element,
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

  /** A local gateway answers on any path, and shows itself by opening with no `hosted`. */
  get #isHosted(): boolean {
    const { status, hosted } = this.#state;
    return status === 'open' ? !!hosted : isHostedUrl(this.#dialler.url);
  }

  #start(): void {
    // An open socket is a hosted one with no agent. Its visitor may have signed in since.
    if (this.#state.status === 'open') this.#client.reconnectNow();
    else this.#dialler.dial();
    if (this.#isHosted && this.#client.getState().status !== 'idle') this.#hosted.invite();
  }

  /** Giving up on a hosted gateway that is down must not cost the browser its agents. */
  #end(): void {
    void this.#client.disconnect({ keep: this.#isHosted });
  }

  #adopt(state: ConnectionState): void {
    const before = this.#phase;
    this.#state = state;
    this.#phase = this.#isHosted
      ? hostedPhaseOf(state, this.#hosted.isInviting)
      : phaseOf(state, before, this.#isLocal);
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
    this.#remember.render(this.#isHosted ? IDLE_STATE : this.#state);
    this.#hosted.render(this.#state, this.#isHosted);
    this.#activity.render(this.#isExpanded);
    const { hasRunningCalls } = this.#activity;
    this.#overModal.follow(hasRunningCalls);
    this.element.hidden = !this.launcher.render(this.#phase, hasRunningCalls, agents);
    if (focused?.closest('.card[hidden]')) this.launcher.button.focus({ preventScroll: true });
    // Not to the button that took its place: one more Enter must not disconnect.
    else if (focused && (!focused.isConnected || focused.closest('.card [hidden]'))) {
      this.#summary.focus({ preventScroll: true });
    }
  }

  #renderBar(agents: string): void {
    const say = this.#say;
    const phase = this.#phase;
    const { status, remembered = [], error } = this.#state;
    const isExpecting = phase === 'expecting' || phase === 'approved';
    const claimCode = phase === 'code' ? this.#state.claimCode : undefined;
    const hasSubject = phase === 'code' || phase === 'paired' || isExpecting;
    const subject = isExpecting ? distinctNames(remembered) : (claimCode ?? agents);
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
    const canEnd = !isOver && !remembered.length && phase !== 'inviting';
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
    const notes = (this.#isHosted ? hostedNotesFor : notesFor)(situation, this.#say);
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
