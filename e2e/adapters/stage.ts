import { createTestAgent } from '@tesseron/core/testing';
import { WebTesseronClient } from '@tesseron/web';
import { beforeAll, onTestFinished } from 'vitest';
import { type Driver, loadDriver, type Scene } from './scene.js';

/** A client with a test agent, and the notifications that the client has sent to it. */
export async function pairedClient() {
  const sent: { method: string; params: never }[] = [];
  class RecordingClient extends WebTesseronClient {
    protected override dial(target, open, options) {
      const transport = open();
      const send = (message) => {
        if (message.method && message.id === undefined) sent.push(message);
        transport.send(message);
      };
      return super.dial(target, () => ({ ...transport, send }), options);
    }
  }
  const client = new RecordingClient();
  const agent = await createTestAgent(client);
  onTestFinished(() => agent.close());
  return {
    client,
    agent,
    names: () => agent.actions.map(({ name }) => name),
    /** What was sent since the last call. A round trip first lets this tick's changes go out. */
    async takeSent() {
      await agent.read('').catch(() => {});
      return sent.splice(0);
    },
  };
}

/** Returns a function that mounts a scene in that framework, for the length of one test. */
export function stageFor(framework: string) {
  let driver: Driver;
  beforeAll(async () => {
    driver = await loadDriver(framework, 'client');
  });

  return async (scene: Scene) => {
    const target = document.body.appendChild(document.createElement('div'));
    const app = await driver.mount(scene, target);
    let mounted = true;
    const unmount = () => {
      if (mounted) app.unmount();
      mounted = false;
      target.remove();
    };
    onTestFinished(unmount);
    return {
      set: app.set,
      unmount,
      shown: () => JSON.parse(target.querySelector('output').textContent),
      statuses: () => Array.from(target.querySelectorAll('p'), (line) => line.textContent),
    };
  };
}
