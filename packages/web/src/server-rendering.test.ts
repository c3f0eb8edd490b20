import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

// In a process of its own, which ends only if nothing was left running.
test('every entry point can be imported and called on a server, and does nothing', () => {
  const script = `
    const globals = Object.keys(globalThis).join();
    const { tesseron } = await import('@tesseron/web');
    const { mountConnect, defineConnectElement } = await import('@tesseron/web/ui');
    const { exposeToWebMcp, importFromWebMcp } = await import('@tesseron/web/webmcp');
    tesseron.app({ id: 'shop', name: 'Shop' }).action('list').handler(() => []);
    defineConnectElement();
    for (const remove of [mountConnect(), exposeToWebMcp(), importFromWebMcp()]) remove();
    mountConnect();
    process.on('exit', () =>
      console.log(JSON.stringify([tesseron.getState(), Object.keys(globalThis).join() === globals])),
    );
  `;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script]);
  expect(JSON.parse(output)).toEqual([{ status: 'idle' }, true]);
});
