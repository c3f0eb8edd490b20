import type { Connection, ConnectionState } from './client/connection.js';
import { el } from './dom.js';

const LABELS: Record<ConnectionState['status'], string> = {
  connecting: 'Connecting',
  open: 'Connected',
  locked: 'Needs a token',
  offline: 'Reconnecting',
  paused: 'Paused',
};

export interface TopBar {
  element: HTMLElement;
  /** Shows what is wrong across the page, or with no text, that nothing is. */
  warn(text?: string): void;
}

export function topBar(connection: Connection): TopBar {
  const status = el('p', { role: 'status' });
  const banner = el('p', { className: 'banner', role: 'alert' });
  const warn = (text = ''): void => {
    if (banner.textContent !== text) banner.textContent = text;
  };
  const show = (state: ConnectionState): void => {
    warn(state.status === 'offline' ? state.reason : '');
    status.className = `status ${state.status}`;
    if (status.textContent !== LABELS[state.status]) status.textContent = LABELS[state.status];
  };
  connection.onState(show);
  show(connection.state);

  const logo = el('img', { src: 'icon.svg', alt: '', width: 24, height: 24 });
  const brand = el('p', 'brand', logo, el('strong', {}, 'Tesseron'), ' inspector');
  const bar = el('div', 'bar', brand, el('code', 'endpoint', `${location.host}/mcp`), status);
  return { element: el('header', {}, bar, banner), warn };
}
