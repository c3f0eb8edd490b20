const { createTestAgent } = require('@tesseron/core/testing');
const { ConnectButton, TesseronProvider, WebTesseronClient } = require('@tesseron/react');
const { act, createElement, useState } = require('react');
const { createRoot } = require('react-dom/client');

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

/** The hooks of a second copy of our packages, with the same React. */
function secondCopy() {
  const react = require('react');
  jest.resetModules();
  jest.doMock('react', () => react);
  return require('@tesseron/react');
}

test.each([
  ['the same copy', () => require('@tesseron/react')],
  ['another copy', secondCopy],
])('a call reaches a component whose hook is of %s as its provider', async (_, load) => {
  const logged = jest.spyOn(console, 'error');
  const { useAction } = load();
  function Counter() {
    const [count, setCount] = useState(0);
    useAction('add', { handler: () => setCount(count + 1) });
    return createElement('p', null, count, createElement(ConnectButton, { manual: true }));
  }
  const client = new WebTesseronClient();
  const agent = await createTestAgent(client);
  const root = createRoot(document.body.appendChild(document.createElement('main')));
  await act(() => root.render(createElement(TesseronProvider, { client }, createElement(Counter))));

  await act(() => agent.invoke('add'));
  expect(document.body.textContent).toBe('1');
  expect(document.querySelector('tesseron-connect').shadowRoot.textContent).toContain('Connected');
  await act(() => root.unmount());
  await agent.close();
  expect(logged).not.toHaveBeenCalled();
});
