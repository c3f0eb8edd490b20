const LOOK_EVERY_MS = 1000;
/** Until then the back-off is as quick, so a short drop needs no worker. */
const START_AFTER_MS = 2000;
/** Each failed socket is a line in the console, so this is slower than the worker. */
const DIAL_EVERY_MS = 4000;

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

/**
 * Chromium slows a chain of timers in a hidden tab to one a minute. A timer that a message starts
 * is part of no chain.
 */
function repeat(work: () => void, ms: number): () => void {
  const { port1, port2 } = new MessageChannel();
  let timer: ReturnType<typeof setTimeout> | undefined;
  port1.onmessage = () => {
    timer = setTimeout(() => {
      port2.postMessage(0);
      work();
    }, ms);
  };
  port2.postMessage(0);
  return () => {
    clearTimeout(timer);
    port1.onmessage = null;
    port1.close();
  };
}

/** Each try would be another violation of the page's policy. */
let isWorkerBlocked = false;

/** Says about once a second whether anything listens at a gateway's URL. */
export function watchPort(
  gateway: string,
  report: Report,
  expectsAgent: boolean,
): (() => void) | undefined {
  // With no worker, a remembered page has only its sockets to go by.
  const dialOften = (): void => {
    isWorkerBlocked = true;
    // A simulated DOM may have no channels.
    if (!expectsAgent || !globalThis.MessageChannel) return;
    stop = repeat(() => {
      report(false);
      report(true);
    }, DIAL_EVERY_MS);
  };
  const timer = setTimeout(() => {
    if (isWorkerBlocked) return dialOften();
    try {
      stop = watchFromWorker(gateway.replace(/^ws/, 'http'), report, dialOften);
    } catch {
      dialOften();
    }
  }, START_AFTER_MS);
  let stop = (): void => clearTimeout(timer);
  return () => stop();
}
