import { HANDSHAKE_TIMEOUT_MS, PROTOCOL_VERSION, SDK_CAPABILITIES } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { messageOf, TesseronError, TransportClosedError } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type {
  AppMetadata,
  ClaimedParams,
  ResumeCredentials,
  WelcomeResult,
} from '../protocol/wire.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { Transport } from '../rpc/transport.js';
import { guarded } from './emitter.js';
import type { Registry } from './registry.js';
import { serveActions } from './serve-actions.js';
import { servePrompts } from './serve-prompts.js';
import { serveResources } from './serve-resources.js';

export interface SessionEvents {
  /** A welcome arrived, or a claim changed it. */
  welcomed(welcome: WelcomeResult): void;
  /** The agent has gone, and the gateway waits for a new hello. */
  released(): void;
  closed(error: Error): void;
}

/** The app's side of the protocol on one transport, from the handshake to the close. */
export class Session {
  readonly #transport: Transport;
  readonly #registry: Registry;
  readonly #events: SessionEvents;
  readonly #peer: JsonRpcDispatcher;
  /** Each catalog's entries as the gateway last got them. */
  readonly #sent = new Map<string, string>();
  #stops: ((reason: Error) => void)[] = [];
  #welcome: WelcomeResult | undefined;
  #closed = false;

  constructor(transport: Transport, registry: Registry, events: SessionEvents) {
    this.#transport = transport;
    this.#registry = registry;
    this.#events = events;
    const broken = (error: unknown): void => this.close(new TransportClosedError(messageOf(error)));
    this.#peer = new JsonRpcDispatcher((message) => {
      // A copy, so that every transport gets plain JSON that fits in a frame.
      const copy = JSON.parse(toJsonText(message, this.#welcome?.maxFrameBytes));
      (transport.send(copy) as Promise<void> | undefined)?.catch?.(broken);
    }, broken);

    this.#peer.on('tesseron/ping', () => null);
    this.#peer.onNotification('tesseron/claimed', (claim: ClaimedParams) => {
      if (!this.#welcome) return;
      const { claimCode: _spent, ...welcome } = this.#welcome;
      const capabilities = claim.agentCapabilities ?? welcome.capabilities;
      this.#adopt({ ...welcome, agent: claim.agent, capabilities });
    });
    this.#peer.onNotification('tesseron/released', () => {
      this.#stopServing(new TransportClosedError('the agent has gone.'));
      events.released();
    });
  }

  /** Separate from the constructor, because a transport may call back at once. */
  listen(): void {
    this.#transport.onMessage((message) => void this.#peer.receive(message));
    this.#transport.onClose((reason) => this.close(new TransportClosedError(reason)));
  }

  /** Says hello, or resumes if there are credentials. */
  async handshake(app: AppMetadata, credentials?: ResumeCredentials): Promise<WelcomeResult> {
    const manifest: Record<string, unknown> = {};
    for (const catalog of this.#registry.catalogs) {
      const entries = catalog.entries();
      manifest[`${catalog.kind}s`] = entries;
      this.#sent.set(catalog.kind, toJsonText(entries));
    }
    const hello = { protocolVersion: PROTOCOL_VERSION, app, capabilities: SDK_CAPABILITIES };
    return this.#peer.request<WelcomeResult>(
      credentials ? 'tesseron/resume' : 'tesseron/hello',
      { ...hello, ...manifest, renews: true, ...credentials },
      { timeoutMs: HANDSHAKE_TIMEOUT_MS, onResult: (welcome) => this.#open(welcome) },
    );
  }

  sayGoodbye(): void {
    if (this.#sent.size) this.#peer.notify('tesseron/goodbye');
  }

  close(error: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#peer.close(error);
    this.#stopServing(error);
    void guarded(() => this.#transport.close());
    this.#events.closed(error);
  }

  #open(welcome: WelcomeResult): void {
    if (!/^1\b/.test(welcome?.protocolVersion)) {
      throw new TesseronError(
        TesseronErrorCode.ProtocolMismatch,
        `The gateway speaks protocol ${welcome?.protocolVersion}, not ${PROTOCOL_VERSION}. Update the older one.`,
      );
    }
    const peer = this.#peer;
    const registry = this.#registry;
    this.#welcome = welcome;
    servePrompts(peer, registry);
    this.#stops = [
      serveActions(peer, registry, () => this.#welcome ?? welcome),
      serveResources(peer, registry),
    ];
    for (const catalog of registry.catalogs) {
      const { kind } = catalog;
      const publish = (): void => {
        const entries = catalog.entries();
        const text = toJsonText(entries);
        if (text === this.#sent.get(kind)) return;
        this.#sent.set(kind, text);
        peer.notify(`${kind}s/list_changed`, { [`${kind}s`]: entries });
      };
      this.#stops.push(catalog.changed.add(publish));
      // Whatever was registered while the hello was on its way.
      publish();
    }
    if (!this.#closed) this.#adopt(this.#welcome);
  }

  #adopt(welcome: WelcomeResult): void {
    this.#welcome = welcome;
    this.#events.welcomed(welcome);
  }

  #stopServing(reason: Error): void {
    for (const stop of this.#stops.splice(0)) stop(reason);
  }
}
