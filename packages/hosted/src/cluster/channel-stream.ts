// The stream between a tab's node and a grant's owner.

export const CHANNEL = 'channel';

export interface ChannelHeader {
  grant: string;
  window: string;
  /** The tab's node has checked these. */
  user: string;
  appId: string;
  origin: string;
}

/** Either way: one JSON-RPC message, as text. */
export const FRAME = 'frame';
/** To the owner: the tab has stopped reading, or with empty text, reads again. */
export const CONGESTED = 'congested';
