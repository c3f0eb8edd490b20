import type { AgentRequest, ApprovedAgent } from '@tesseron/core/internal';
import { limitError } from '@tesseron/mcp/internal';
import type { Engine } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import type { Events } from '../monitoring/events.js';
import type { Settings } from '../settings/settings.js';
import { browserKeyOf } from './user-ids.js';
import type { UserNews } from './user-news.js';

/** One approval, which joins one user to one OAuth client. */
export interface Grant extends AgentRequest {
  id: string;
  user: string;
  approvedAt: number;
  /** The record stays, since a company's own server goes on making tokens for the same client. */
  revokedAt?: number | undefined;
  /** Tokens from before this are those of an earlier, revoked approval. */
  notBefore?: number | undefined;
}

const keyOf = (id: string): string => `grant:${id}`;
const indexOf = (user: string): string => `grants:${user}`;

/** The stored grants. Use only prolongs a record, so it cannot undo a revocation that it races. */
export class Grants {
  constructor(
    private readonly engine: Engine,
    private readonly news: UserNews,
    private readonly events: Events,
    private readonly settings: Settings,
  ) {}

  /** Even if it is revoked. */
  async find(id: string): Promise<Grant | undefined> {
    return fromRecord<Grant>(await this.engine.get(keyOf(id)));
  }

  async active(id: string): Promise<Grant | undefined> {
    const grant = await this.find(id);
    return grant?.revokedAt ? undefined : grant;
  }

  async of(user: string): Promise<ApprovedAgent[]> {
    const index = await this.engine.fields(indexOf(user));
    const agents = await Promise.all(
      Object.entries(index).map(async ([id, text]): Promise<ApprovedAgent[]> => {
        const grant = await this.active(id);
        if (grant?.user !== user) return this.engine.deleteField(indexOf(user), id).then(() => []);
        const { name, redirectHost, approvedAt } = grant;
        const { usedAt } = fromRecord<{ usedAt: number }>(text);
        return [{ id, name, redirectHost, approvedAt, usedAt }];
      }),
    );
    return agents.flat().sort((one, other) => one.approvedAt - other.approvedAt);
  }

  async assertRoom(user: string): Promise<void> {
    if ((await this.of(user)).length < this.settings.maxUserGrants) return;
    const what = 'Too many agents are connected. Disconnect one in the app first';
    throw limitError(what, 'maxUserGrants', this.settings);
  }

  /** @param replaced The revoked record that has the same id, if there is one. */
  async add(fields: Omit<Grant, 'approvedAt'>, replaced?: Grant): Promise<void> {
    await this.assertRoom(fields.user);
    const grant = { ...fields, approvedAt: Date.now() };
    const [before, after] = [replaced && toRecord(replaced), toRecord(grant)];
    if (!(await this.engine.replace(keyOf(grant.id), before, after, this.settings.rememberMs)))
      return;
    await this.used(grant);
    this.events.note('approve', grant);
    await this.news.tabs.tell(grant.user, { type: 'grants-changed' });
  }

  /** Keeps the grant, and the browser that it leads to, for another `--remember-days`. */
  async used({ id, user }: Pick<Grant, 'id' | 'user'>): Promise<void> {
    const { engine } = this;
    const { rememberMs } = this.settings;
    const browserKey = browserKeyOf(user);
    await Promise.all([
      engine.prolong(keyOf(id), rememberMs),
      engine.setField(indexOf(user), id, toRecord({ usedAt: Date.now() }), rememberMs),
      browserKey && engine.prolong(browserKey, rememberMs),
    ]);
  }

  /** @param user If it is given, another user's grant is left alone. */
  async revoke(id: string, user?: string): Promise<void> {
    const grant = await this.find(id);
    if (!grant || (user !== undefined && grant.user !== user)) return;
    if (!grant.revokedAt) {
      const revoked = toRecord({ ...grant, revokedAt: Date.now() });
      await this.engine.set(keyOf(id), revoked, this.settings.rememberMs);
      this.events.note('revoke', grant);
    }
    // Said again on a repeat, since the first attempt may have failed here.
    await this.news.owners.tell(grant.user, { type: 'revoked', grant: id });
    await this.news.tabs.tell(grant.user, { type: 'grants-changed' });
  }
}
