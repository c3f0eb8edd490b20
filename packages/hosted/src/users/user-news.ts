import { parseJson } from '@tesseron/core/internal';
import type { Engine, Subscription } from '../engine/engine.js';

/** Which node has a grant's live state. A later lease has a higher epoch. */
export interface Lease {
  node: string;
  epoch: number;
}

/** A grant is in use, and each of its user's tabs is to open a channel to it. */
export interface Wanted extends Lease {
  grant: string;
  window: string;
}

/** For the nodes that have a user's tabs. */
export type TabNews =
  ({ type: 'wanted' } & Wanted) | { type: 'grants-changed' } | { type: 'forgotten' };

/** For the nodes that own a user's grants. */
export type OwnerNews =
  | { type: 'tab-came' }
  | { type: 'revoked'; grant: string }
  | ({ type: 'owned'; grant: string } & Lease);

/** A channel for each user. It is how a user's tabs and grants find each other, and nobody else's. */
export class UserChannel<News> {
  constructor(
    private readonly engine: Engine,
    private readonly name: string,
  ) {}

  /** Gives the number of nodes that listen. */
  tell(user: string, news: News): Promise<number> {
    return this.engine.publish(`${this.name}:${user}`, JSON.stringify(news));
  }

  listen(user: string, listener: (news: News) => void): Subscription {
    return this.engine.subscribe(`${this.name}:${user}`, (text) =>
      listener(parseJson(text) as News),
    );
  }
}

export class UserNews {
  readonly tabs: UserChannel<TabNews>;
  readonly owners: UserChannel<OwnerNews>;

  constructor(engine: Engine) {
    this.tabs = new UserChannel(engine, 'tabs');
    this.owners = new UserChannel(engine, 'owners');
  }
}
