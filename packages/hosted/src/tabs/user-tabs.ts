import { setTimeout as sleep } from 'node:timers/promises';
import { type ApprovedAgent, messageOf } from '@tesseron/core/internal';
import type { Logger } from '@tesseron/mcp/internal';
import type { Membership } from '../cluster/membership.js';
import type { Subscription } from '../engine/engine.js';
import type { TabNews, Wanted } from '../users/user-news.js';
import type { Users } from '../users/users.js';

/** After an outage, this many users are announced at a time. */
const BATCH = 100;
const BATCH_MS = 10;

export interface UsersTab {
  openChannel(wanted: Wanted): void;
  showAgents(agents: ApprovedAgent[]): void;
  close(reason: string): void;
}

interface Listening {
  tabs: Set<UsersTab>;
  subscription: Subscription;
  /** Lists are read one after another, so that the last one shown is the newest. */
  lastRead?: Promise<void>;
}

/** This node's tabs, by user. It listens for a user while it has a tab of theirs. */
export class UserTabs {
  readonly #byUser = new Map<string, Listening>();

  constructor(
    private readonly users: Users,
    private readonly membership: Membership,
    private readonly log: Logger,
  ) {
    membership.joined.add(() => this.#catchUp());
  }

  async add(user: string, tab: UsersTab): Promise<void> {
    const { news } = this.users;
    const listening = this.#byUser.get(user) ?? {
      tabs: new Set(),
      subscription: news.tabs.listen(user, (heard) => this.#heard(user, heard)),
    };
    this.#byUser.set(user, listening);
    listening.tabs.add(tab);
    // If it fails, the engine subscribes when it is back, and the next line fails until then.
    await listening.subscription.ready.catch(() => {});
    await news.owners.tell(user, { type: 'tab-came' });
  }

  remove(user: string, tab: UsersTab): void {
    const listening = this.#byUser.get(user);
    if (!listening?.tabs.delete(tab) || listening.tabs.size) return;
    listening.subscription.stop();
    this.#byUser.delete(user);
  }

  /** Never rejects. */
  async showAgents(user: string): Promise<void> {
    const listening = this.#byUser.get(user);
    if (!listening) return;
    const read = async (): Promise<void> => {
      const agents = await this.users.grants.of(user);
      for (const tab of listening.tabs) tab.showAgents(agents);
    };
    listening.lastRead = Promise.resolve(listening.lastRead)
      .then(read)
      .catch((error) => this.log.debug(`Cannot list a user's agents: ${messageOf(error)}`));
    await listening.lastRead;
  }

  #heard(user: string, news: TabNews): void {
    if (news.type === 'grants-changed') void this.showAgents(user);
    for (const tab of this.#byUser.get(user)?.tabs ?? []) {
      if (news.type === 'forgotten') tab.close('This browser has been forgotten.');
      else if (news.type === 'wanted' && this.membership.id) tab.openChannel(news);
    }
  }

  /** Tabs keep their sockets through an outage, and have missed what was said during it. */
  async #catchUp(): Promise<void> {
    const { id } = this.membership;
    const waiting = [...this.#byUser.keys()];
    while (waiting.length && id === this.membership.id) {
      const told = waiting.splice(0, BATCH).map(async (user) => {
        await this.users.news.owners.tell(user, { type: 'tab-came' });
        await this.showAgents(user);
      });
      await Promise.allSettled(told);
      await sleep(BATCH_MS);
    }
  }
}
