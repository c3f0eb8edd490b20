import { isLocalOrigin } from './diagnosis.js';

const LOOK_EVERY_MS = 1000;

/**
 * A shared worker's timers are not slowed in a hidden tab, and its failed requests stay out of the
 * page's console. It answers each URL with whether anything listens there, or with `null` if the
 * page's policy does not let it ask.
 */
const WORKER = `onconnect = ({ ports: [port] }) => {
  addEventListener('securitypolicyviolation', () => port.postMessage(null));
  port.onmessage = ({ data: url }) => url ? setTimeout(async () => {
    const answer = await fetch(url, { method: 'HEAD', mode: 'no-cors', signal: AbortSignal.timeout(2000) }).catch(() => {});
    port.postMessage(!!answer);
  }, ${LOOK_EVERY_MS}) : close();
};`;

type Report = (isOpen: boolean) => void;

function watchFromWorker(url: string, report: Report, onFailure: () => void): () => void {
  const script = URL.createObjectURL(new Blob([WORKER], { type: 'text/javascript' }));
  const worker = new SharedWorker(script);
  const { port } = worker;
  const stop = (): void => {
    worker.onerror = port.onmessage = null;
    port.postMessage('');
    URL.revokeObjectURL(script);
  };
  const fail = (): void => {
    stop();
    onFailure();
  };
  worker.onerror = fail;
  port.onmessage = ({ data }) => {
    if (data === null) return fail();
    port.postMessage(url);
    report(data);
  };
  port.postMessage(url);
  return stop;
}

/** Says about once a second whether anything listens at a gateway's URL. */
export function watchPort(
  gateway: string,
  report: Report,
  expectsAgent: boolean,
): (() => void) | undefined {
  // A shared worker can keep a page out of the back/forward cache, so visitors get none.
  if (!globalThis.location || !(expectsAgent || isLocalOrigin(location.origin))) return undefined;
  let stop: (() => void) | undefined;
  // With no worker, a remembered page has only its sockets to go by.
  const dialOften = (): void => {
    if (!expectsAgent) return;
    const timer = setInterval(() => {
      report(false);
      report(true);
    }, 2 * LOOK_EVERY_MS);
    stop = () => clearInterval(timer);
  };
  try {
    stop = watchFromWorker(gateway.replace(/^ws/, 'http'), report, dialOften);
  } catch {
    dialOften();
  }
  return () => stop?.();
}
