import type { Handles } from '../pairing/handles.js';
import type { Pairing } from '../pairing/pairing.js';
import type { Settings } from '../settings/table.js';
import type { McpClient } from './clients/client.js';

type Client = Pick<McpClient, 'era'>;

/** Decides which apps' tools, resources and prompts appear in a client's lists. */
export class ListedApps {
  constructor(
    private readonly handles: Handles,
    private readonly surface: Settings['toolSurface'],
  ) {}

  shownTo(client: Client): Pairing[] {
    return this.handles
      .all()
      .filter((pairing) => pairing.isListed && this.mayShow(pairing, client));
  }

  mayShow(pairing: Pairing, client: Client): boolean {
    return pairing.automatic || this.showsClaimedApps(client);
  }

  /**
   * On 2026-07-28 a list must not change because of a request, and a claim is a request. Only `meta`
   * keeps to that, since agents that speak it would otherwise never get an app's own tools.
   */
  showsClaimedApps({ era }: Client): boolean {
    return era === 'legacy' || this.surface !== 'meta';
  }

  /** Whether each action of a shown app is a tool. */
  get showsActions(): boolean {
    return this.surface !== 'meta';
  }
}
