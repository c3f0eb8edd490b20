import { connect } from 'node:net';

const LOOK_EVERY_MS = 1000;

/** Says once a second whether anything listens at a gateway on this machine. Another is left in peace. */
export function watchPort(
  url: string,
  report: (isOpen: boolean) => void,
): (() => void) | undefined {
  const { hostname, port } = URL.canParse(url) ? new URL(url) : { hostname: '', port: '' };
  if (!port || !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)) return undefined;
  let isStopped = false;
  const timer = setInterval(() => {
    const socket = connect({ host: hostname.replace(/[[\]]/g, ''), port: Number(port) });
    const finish = (isOpen: boolean): void => {
      socket.destroy();
      if (!isStopped) report(isOpen);
    };
    socket.on('connect', () => finish(true)).on('error', () => finish(false));
  }, LOOK_EVERY_MS).unref();
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}
