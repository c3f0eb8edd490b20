import type { Activity } from '../activity/activity.js';
import type { Watches } from '../activity/watches.js';
import type { Connection } from '../client/connection.js';

/** What a page for an action, resource or prompt works with. */
export interface Workbench {
  connection: Connection;
  activity: Activity;
  watches: Watches;
}
