import { describe, expect, test } from 'vitest';
import { accessibilityFaults, buttonOf } from './support/control.js';
import { useShop } from './support/shop-tab.js';

const shop = useShop();

const DELIVERY = { name: 'Front desk', address: '1 Test Street', city: 'Testville' };

async function pairWithTwoMugs(options?) {
  const paired = await shop.pair(options);
  await paired.agent.invoke('shop', 'addToCart', { sku: 'mug', quantity: 2 });
  const itemCount = async () => (await paired.agent.read('shop', 'cart')).value.itemCount;
  return { ...paired, itemCount };
}

async function fillDelivery(form) {
  for (const [name, value] of Object.entries(DELIVERY)) {
    await form.getByRole('textbox', { name }).fill(value);
  }
}

describe.each(['legacy', 'modern'] as const)('through elicitation in a %s client', (era) => {
  /** The person gives these answers in turn. */
  async function answering(...actions) {
    const questions = [];
    const onElicit = ({ message, requestedSchema }) => {
      const content = requestedSchema.properties.city ? { ...DELIVERY, speed: 'express' } : {};
      return { action: actions[questions.push(message) - 1], content };
    };
    return { ...(await pairWithTwoMugs({ era, onElicit })), questions };
  }

  test('clearCart empties the cart only on a yes', async () => {
    const { agent, itemCount, questions } = await answering('decline', 'accept');
    expect((await agent.invoke('shop', 'clearCart')).value).toEqual({ cleared: false });
    expect(await itemCount()).toBe(2);
    expect((await agent.invoke('shop', 'clearCart')).value).toEqual({ cleared: true });
    expect(await itemCount()).toBe(0);
    expect(questions[0]).toContain('Remove 2 items from your cart?');
  });

  test('checkout asks, confirms, reports progress and leaves an order to read', async () => {
    const { agent, page, itemCount, questions } = await answering('accept', 'accept');
    const steps = [];
    const onprogress = ({ message }) => steps.push(message);
    const { value } = await agent.invoke('shop', 'checkout', {}, { onprogress });

    expect(value).toMatchObject({ ordered: true, totalCents: 5700 });
    expect(questions[1]).toContain('Order 2 items for $57.00?');
    expect(steps.join()).toContain('Checking stock,Taking payment,Booking the courier');
    expect(await itemCount()).toBe(0);
    expect(await page.getByRole('main').innerText()).toContain(value.orderId);

    const { contents } = await agent.client.readResource({ uri: `shop://orders/${value.orderId}` });
    expect(JSON.parse(contents[0].text)).toMatchObject({
      items: [{ sku: 'mug', quantity: 2 }],
      delivery: DELIVERY,
    });
    await expect(agent.client.readResource({ uri: 'shop://orders/NONE' })).rejects.toThrow(
      'No order has the id',
    );
  });

  test('checkout orders nothing after a no to either question', async () => {
    const { agent, itemCount } = await answering('decline', 'accept', 'decline');
    for (const reason of [/no delivery details/, /did not confirm/]) {
      expect((await agent.invoke('shop', 'checkout')).value.reason).toMatch(reason);
    }
    expect(await itemCount()).toBe(2);
  });

  test('a cancelled checkout keeps the cart', async () => {
    const { agent, page, itemCount } = await answering('accept', 'accept', 'accept', 'accept');
    const cancel = new AbortController();
    const onprogress = ({ message }) => message === 'Checking stock' && cancel.abort();
    const options = { signal: cancel.signal, onprogress };
    await expect(agent.invoke('shop', 'checkout', {}, options)).rejects.toThrow();
    await page.getByText('Stopped').first().waitFor({ state: 'attached' });
    expect(await itemCount()).toBe(2);

    // By the end of a second checkout, the first would have finished too had it gone on.
    const { value } = await agent.invoke('shop', 'checkout');
    const { orders } = await page.evaluate(() => JSON.parse(sessionStorage['shop:state']));
    expect(orders.map(({ id }) => id)).toEqual([value.orderId]);
  });
});

describe('in the page, for a client without elicitation', () => {
  test('clearCart takes Escape as no and Confirm as yes', async () => {
    const { agent, page, itemCount } = await pairWithTwoMugs();
    const refused = agent.call('shop__clearCart');
    await page.getByRole('dialog').press('Escape');
    expect([(await refused).value, await itemCount()]).toEqual([{ cleared: false }, 2]);

    const accepted = agent.call('shop__clearCart');
    await buttonOf(page, 'Confirm').click();
    expect([(await accepted).value, await itemCount()]).toEqual([{ cleared: true }, 0]);
  });

  test('checkout shows a form, then the price', async () => {
    const { agent, page } = await pairWithTwoMugs();
    const reply = agent.call('shop__checkout');
    await fillDelivery(page.getByRole('dialog', { name: 'Where should we deliver?' }));
    expect(await accessibilityFaults(page)).toEqual([]);
    await buttonOf(page, 'Confirm').click();
    await page.getByRole('dialog', { name: 'Order 2 items for $48.00?' }).waitFor();
    await buttonOf(page, 'Confirm').click();
    expect((await reply).value).toMatchObject({ ordered: true, totalCents: 4800 });
  });

  test('a cancelled checkout closes its form', async () => {
    const { agent, page, itemCount } = await pairWithTwoMugs();
    const cancel = new AbortController();
    const reply = agent.call('shop__checkout', {}, { signal: cancel.signal });
    await page.getByRole('dialog').waitFor();
    cancel.abort();
    await expect(reply).rejects.toThrow();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await itemCount()).toBe(2);
  });
});

test.each([1280, 320])(
  'a person shops by hand at %i px, and axe finds nothing',
  async (width) => {
    const tab = await shop.open(await shop.window({ viewport: { width, height: 800 } }));
    const { page } = tab;
    async function expectSoundView(name) {
      await page.getByRole('heading', { level: 1, name }).waitFor();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      expect(await accessibilityFaults(page)).toEqual([]);
    }

    await buttonOf(page, 'Add Stoneware Mug to cart').click();
    await expectSoundView('Good things');
    await page.getByRole('searchbox').fill('zeppelin');
    await expectSoundView('Nothing for');
    await page.getByRole('searchbox').fill('table lamp');
    await expectSoundView('Results for');
    await page.getByRole('link', { name: 'Dome Table Lamp' }).click();
    await buttonOf(page, 'Add to cart').click();
    await expectSoundView('Dome Table Lamp');

    await buttonOf(page, 'One more Dome Table Lamp').click();
    await buttonOf(page, 'One fewer Stoneware Mug').click();
    await page.reload();
    expect(await tab.cartText()).toMatch(/^Cart\s+Clear\s+Dome Table Lamp.*2 items\s+\$238\.00/s);

    await page.getByRole('link', { name: 'Check out' }).click();
    await fillDelivery(page);
    await page.getByRole('radio', { name: 'Express' }).check();
    await expectSoundView('Checkout');
    await buttonOf(page, 'Place order for $247.00').click();
    await expectSoundView('Thank you');
    expect(await tab.cartText()).toContain('Your cart is empty.');
  },
  120_000,
);
