import { vi } from 'vitest';

/** What the two WebDriver protocols have in common. Playwright drives only its own builds. */
export interface Tab {
  goto(url: string): Promise<unknown>;
  reload(): Promise<unknown>;
  back(): Promise<unknown>;
  /** The expression's value must be a string. */
  evaluate(expression: string): Promise<string>;
  perform(actions: object[]): Promise<unknown>;
}

const CONTROL = `document.querySelector('tesseron-connect').shadowRoot`;

export const statusOf = (tab: Tab): Promise<string> =>
  tab.evaluate(`${CONTROL}.querySelector('[role=status]').textContent`);

/** Clicks a button of the connect control with the mouse, once it is on top and at rest. */
export async function click(tab: Tab, label: string): Promise<void> {
  const centre = `(() => {
    const button = [...${CONTROL}.querySelectorAll('button')].find(
      (each) => each.textContent === ${JSON.stringify(label)} && each.checkVisibility() && !each.disabled && each.ariaDisabled !== 'true',
    );
    const box = button.getBoundingClientRect();
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
    if (!button.contains(${CONTROL}.elementFromPoint(x, y))) throw Error('The button is covered.');
    return JSON.stringify({ x, y });
  })()`;
  const point = JSON.parse(await vi.waitFor(() => tab.evaluate(centre), { timeout: 30_000 }));
  const actions = [
    { type: 'pointerMove', ...point },
    { type: 'pointerDown', button: 0 },
    { type: 'pointerUp', button: 0 },
  ];
  await tab.perform([{ type: 'pointer', id: 'mouse', actions }]);
}
