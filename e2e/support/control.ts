import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';

export function buttonOf(page: Page, name: string): Locator {
  return page.getByRole('button', { name, exact: true });
}

/** The control's state, in its own words. */
export async function statusOf(page: Page): Promise<string> {
  return ((await page.getByRole('status').textContent()) ?? '').trim();
}

/** Waits for the control to show a claim code, with no click. */
export function claimCodeOf(page: Page): Promise<string> {
  return page
    .getByRole('status')
    .getByText(/^[A-Z\d]{4}-[A-Z\d]{2}$/)
    .innerText();
}

/** The label or text of what has the focus, inside a shadow root too. */
export function focusOf(page: Page): Promise<string | undefined> {
  return page.evaluate(() => {
    const focused = document.activeElement?.shadowRoot?.activeElement ?? document.activeElement;
    return focused?.ariaLabel ?? (focused?.labels?.[0] ?? focused)?.textContent?.trim();
  });
}

/** What axe finds wrong with the page as it is now, in light and in dark. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const faults: string[] = [];
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
    for (const { id, nodes } of violations) {
      faults.push(...nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`));
    }
  }
  return faults;
}

/** Stops the page's clock. A timer with no delay only yields, so it still fires. */
export async function stopClock(page: Page): Promise<void> {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.evaluate(() => {
    const stopped = setTimeout;
    window.setTimeout = (work, ms) => (ms ? stopped(work, ms) : void scheduler.postTask(work));
  });
}
