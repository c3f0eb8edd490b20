import { HEARTBEAT_MS } from '../protocol/constants.js';

const SILENT_TICKS = 3;

export interface Heartbeat {
  heard(): void;
  stop(): void;
}

/**
 * Notices a socket that has died with no close, as a forwarded one can. It counts ticks and never
 * reads a clock, so a laptop's sleep or a frozen tab does not look like silence.
 */
export function startHeartbeat(ping: () => void, fellSilent: () => void): Heartbeat {
  let ticks = 0;
  const ticker = setInterval(() => {
    if (ticks === SILENT_TICKS) fellSilent();
    else if (ticks++ === 1) ping();
  }, HEARTBEAT_MS);
  return {
    heard() {
      ticks = 0;
    },
    stop: () => clearInterval(ticker),
  };
}
