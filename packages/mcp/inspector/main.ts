import { Activity } from './activity/activity.js';
import { Watches } from './activity/watches.js';
import { CatalogList } from './browse/catalog-list.js';
import { claimForm } from './browse/claim-form.js';
import { Pages } from './browse/pages.js';
import type { Catalog } from './client/catalog.js';
import { Connection } from './client/connection.js';
import { followCatalog } from './client/follow-catalog.js';
import { shareWithOtherTabs } from './client/tab-sharing.js';
import { takeTokenFromAddress } from './client/token.js';
import { el } from './dom.js';
import { tokenPage } from './token-page.js';
import { topBar } from './top-bar.js';

const connection = new Connection();
const bar = topBar(connection);
const activity = new Activity(connection);
const watches = new Watches(connection);
const list = new CatalogList();
const pages = new Pages({ connection, activity, watches });
let catalog: Catalog | undefined;

const refresh = followCatalog(connection, {
  changed(next) {
    if (!catalog && !next.apps.length) claim.querySelector('input')?.focus();
    catalog = next;
    bar.warn();
    list.show(next.apps);
    pages.show(next);
  },
  failed: (reason) => bar.warn(`The apps could not be listed: ${reason}`),
});
const claim = claimForm(connection, refresh);

const workspace = el(
  'main',
  { className: 'workspace', hidden: true },
  el('div', 'sidebar', claim, list.element),
  pages.element,
  watches.element,
  activity.element,
);
connection.onState(({ status }) => {
  workspace.hidden = status === 'locked';
});
document.body.replaceChildren(bar.element, workspace, tokenPage(connection));

addEventListener('hashchange', () => {
  // Pasting a link into a tab that is already here changes only the fragment.
  const token = takeTokenFromAddress();
  if (token) void connection.connect(token);
  list.followAddress();
  if (catalog) pages.show(catalog);
  pages.focus();
});

void connection.connect(takeTokenFromAddress());
list.followAddress();
shareWithOtherTabs(connection, () => activity.isBusy);
