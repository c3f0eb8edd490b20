import type { Logger } from '@tesseron/mcp/internal';
import type { Engine } from '../engine/engine.js';
import type { Keyring } from '../engine/keyring.js';
import type { Events } from '../monitoring/events.js';
import type { Settings } from '../settings/settings.js';
import { BrowserKeys } from './browser-keys.js';
import { Grants } from './grants.js';
import { Invitations } from './invitations.js';
import { StoredApps } from './stored-apps.js';
import { browserUser } from './user-ids.js';
import { UserNews } from './user-news.js';
import { UserTokens } from './user-tokens.js';

/** All that the nodes know of users. */
export class Users {
  readonly news: UserNews;
  readonly grants: Grants;
  readonly apps: StoredApps;
  readonly browserKeys: BrowserKeys;
  readonly tokens: UserTokens;
  readonly invitations: Invitations;

  constructor(engine: Engine, keyring: Keyring, events: Events, settings: Settings, log: Logger) {
    this.news = new UserNews(engine);
    this.grants = new Grants(engine, this.news, events, settings);
    this.apps = new StoredApps(engine, settings, log);
    this.browserKeys = new BrowserKeys(engine, keyring, settings);
    this.tokens = new UserTokens(settings);
    this.invitations = new Invitations(engine, settings);
  }

  /** The key goes last, so that a browser which is cut off half-way can ask again. */
  async forgetBrowser(keyId: string, forgetToken: string): Promise<void> {
    if (!(await this.browserKeys.mayForget(keyId, forgetToken))) return;
    const user = browserUser(keyId);
    for (const { id } of await this.grants.of(user)) await this.grants.revoke(id);
    await this.apps.erase(user);
    await this.browserKeys.erase(keyId);
    await this.news.tabs.tell(user, { type: 'forgotten' });
  }
}
