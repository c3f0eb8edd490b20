import { EventEmitter } from 'node:events';
import { describe } from 'vitest';
import { useSdkPages } from './support/sdk-page.js';
import { socketTransportContract } from './support/transport-contract.js';

const pages = useSdkPages();

/** A handle on a transport that lives in Chromium. */
async function dialInPage(url) {
  const page = await pages.open();
  const events = new EventEmitter();
  await page.exposeFunction('report', (type, value) => events.emit(type, value));
  await page.evaluate((url) => {
    window.transport = new BrowserWebSocketTransport(url);
    transport.onMessage((message) => report('message', message));
    transport.onClose((reason) => report('close', reason));
  }, url);

  let last = Promise.resolve();
  const call = (method, argument) => {
    const step = [method, structuredClone(argument)];
    last = last.then(() => page.evaluate(([name, value]) => transport[name](value), step));
    return last;
  };
  // The contract does not wait for these, so the page may be gone before they are acknowledged.
  const tell = (method, argument) =>
    call(method, argument).catch((error) => {
      if (!/has been closed/.test(error.message)) throw error;
    });
  return {
    ready: () => call('ready'),
    send: (message) => tell('send', message),
    close: (reason) => tell('close', reason),
    onMessage: (handler) => events.on('message', handler),
    onClose: (handler) => events.on('close', handler),
  };
}

describe('the browser transport', () => socketTransportContract(dialInPage));
