import { expect, test } from 'vitest';
import { accessibilityFaults } from './support/control.js';
import { deferred, never, useApp } from './support/fixtures.js';
import { Inspector, useInspector } from './support/inspector.js';

const open = useInspector();

function notes() {
  const app = useApp('notes');
  app.action('ping').handler(() => 'pong');
  return app;
}

test('takes the token out of the address, and keeps its place through a reload', async () => {
  const inspector = await open({ args: ['--token', 'a+b&c=%/#'] });
  const { page } = inspector;
  await inspector.status('Connected');
  expect(page.url()).toBe(new URL('/', inspector.served.link).href);

  const app = notes();
  await inspector.pair(app);
  expect(app.getState().agent?.name).toBe('Tesseron inspector');
  await inspector.choose('ping');
  await page.reload();
  await inspector.press('Run');
  expect(await inspector.result()).toBe('pong');
});

test('asks for a token that is missing or wrong, and takes a pasted link', async () => {
  const inspector = await open({ link: (printed) => printed.split('#')[0] });
  const { page, served } = inspector;
  await inspector.status('Needs a token');
  expect(await page.getByRole('alert').count()).toBe(0);
  expect(await accessibilityFaults(page)).toEqual([]);

  for (const wrong of ['wrong', 'naïve ✓']) {
    await inspector.field('Token').fill(wrong);
    await inspector.press('Connect');
    await page.getByRole('alert').getByText('did not accept').waitFor();
  }
  await inspector.field('Token').fill(` ${served.link} `);
  await inspector.press('Connect');
  await inspector.heading('Try an app with no model').waitFor();
});

test('takes a link that is opened in a tab that is already asking', async () => {
  const inspector = await open({ link: (printed) => `${printed}%zz` });
  await inspector.status('Needs a token');
  await inspector.page.goto(inspector.served.link);
  await inspector.status('Connected');
  expect(inspector.page.url()).not.toContain('token');
});

test('works with --no-auth', async () => {
  const inspector = await open({ args: ['--no-auth'] });
  await inspector.pair(notes());
  await inspector.run('ping');
  expect(await inspector.result()).toBe('pong');
});

test('works with storage blocked', async () => {
  const before = () =>
    Object.defineProperty(window, 'sessionStorage', {
      get() {
        throw Error('Blocked');
      },
    });
  const inspector = await open({ before });
  await inspector.pair(notes());
  await inspector.run('ping');
  expect(await inspector.result()).toBe('pong');
});

test('says why a code did not work, and keeps it for correction', async () => {
  const inspector = await open();
  await inspector.field('Claim code').fill('AAAA-AA');
  await inspector.press('Pair');
  expect(await inspector.page.getByRole('alert').textContent()).toMatch(/code/);
  expect(await inspector.field('Claim code').inputValue()).toBe('AAAA-AA');
});

test('finds the code in the sentence that an app copies', async () => {
  const inspector = await open();
  const { claimCode } = await notes().connect(inspector.served.url);
  await inspector.field('Claim code').fill(`Pair with Notes, using the code ${claimCode}.`);
  await inspector.press('Pair');
  await expect.poll(() => inspector.link('ping').count()).toBe(1);
});

test('goes on when its session has ended, and runs the call once', async () => {
  const inspector = await open({ args: ['--token', 'secret'] });
  const { page, served } = inspector;
  const app = useApp();
  let runs = 0;
  app.action('count').handler(() => ++runs);
  await inspector.pair(app);
  await inspector.choose('count');

  // The session ends between the click and the request's arrival.
  let hasEnded = false;
  await page.route('**/mcp', async (route) => {
    if (!hasEnded && route.request().postData()?.includes('shop__count')) {
      hasEnded = true;
      const id = route.request().headers()['mcp-session-id'];
      const headers = { authorization: 'Bearer secret', 'mcp-session-id': id };
      await fetch(new URL('/mcp', served.link), { method: 'DELETE', headers });
    }
    await route.continue();
  });
  await inspector.press('Run');
  expect(await inspector.result()).toBe('1');
  expect([hasEnded, runs]).toEqual([true, 1]);
});

test('fails a call when the gateway dies, and comes back with it', async () => {
  const inspector = await open();
  const { page, served } = inspector;
  const app = notes();
  const started = deferred();
  app.action('hang').handler(() => {
    started.resolve();
    return never();
  });
  await inspector.pair(app);
  await inspector.run('hang');
  await started;

  await served.gateway.stop('SIGKILL');
  expect(await inspector.result('Failed')).toContain('may or may not have taken effect');
  await page.getByRole('alert').getByText('The gateway does not answer').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);

  const second = await served.again();
  await inspector.heading('Not offered now').waitFor();
  await inspector.pair(notes());
  await inspector.run('ping');
  expect(await inspector.result()).toBe('pong');

  await second.gateway.stop();
  await served.again('--token', 'another');
  await inspector.status('Needs a token');
});

test('a reload cancels the calls that were running', async () => {
  const inspector = await open();
  const app = useApp();
  const started = deferred<AbortSignal>();
  app.action('hang').handler((_, { signal }) => {
    started.resolve(signal);
    return never();
  });
  await inspector.pair(app);
  await inspector.run('hang');
  const signal = await started;
  await inspector.page.reload();
  await expect.poll(() => signal.aborted).toBe(true);
});

test('more tabs than a browser has connections all work, each when it is shown', async () => {
  // A headless browser shows every tab at once, so the test says which is hidden.
  const before = () => Object.defineProperty(document, 'hidden', { get: () => !!window.isHidden });
  const first = await open({ before });
  await first.pair(notes());
  let front = first;
  for (let count = 0; count < 6; count++) {
    await front.page.evaluate('isHidden = true');
    const next = new Inspector(await first.page.context().newPage(), first.served);
    await next.page.goto(first.served.link);
    await front.status('Paused');
    await next.status('Connected');
    front = next;
  }
  await first.page.evaluate(
    "isHidden = false; document.dispatchEvent(new Event('visibilitychange'))",
  );
  await first.run('ping');
  expect(await first.result()).toBe('pong');
});
