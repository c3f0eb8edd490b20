import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, focusOf } from './support/control.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

/** Shows a form for a zod schema made in the page, or for a JSON Schema with no validator. */
async function openForm(source, options) {
  const page = await pages.open({ timezoneId: 'Asia/Tokyo', ...options });
  const isZod = typeof source === 'function';
  const schema = await page.evaluateHandle(isZod ? source : () => z.any());
  await page.evaluate(
    async ([schema, json]) => {
      const jsonSchema = json && { type: 'object', ...JSON.parse(json) };
      tesseron.action('ask').handler((_, ctx) => ctx.elicit({ question: '?', schema, jsonSchema }));
      const agent = await createTestAgent(tesseron);
      mountConnect();
      window.answer = agent.invoke('ask');
    },
    [schema, isZod ? undefined : JSON.stringify(source)],
  );
  await page.getByRole('dialog').waitFor();
  const answer = async () => JSON.parse(await page.evaluate(() => answer.then(JSON.stringify)));
  return {
    page,
    answer,
    field: (label) => page.getByLabel(label, { exact: true }),
    confirm: () => buttonOf(page, 'Confirm').click(),
    problems: () => page.locator('.problem:visible').allTextContents(),
  };
}

const titled = [
  { const: 's', title: 'Small' },
  { const: 'l', title: 'Large' },
];

const EVERY_KIND = {
  fullName: { type: 'string', description: 'As on your passport' },
  mail: { type: 'string', format: 'email', title: 'Email' },
  home_page: { type: 'string', format: 'uri' },
  day: { type: 'string', format: 'date' },
  moment: { type: 'string', format: 'date-time' },
  price: { type: 'number' },
  count: { type: 'integer' },
  gift: { type: 'boolean' },
  plain: { type: 'string', enum: ['a', 'b'] },
  named: { type: 'string', enum: ['s', 'l'], enumNames: ['Small', 'Large'] },
  titled: { type: 'string', oneOf: titled },
  rating: { type: 'integer', enum: [0, 5] },
  tags: { type: 'array', items: { type: 'string', enum: ['red', 'blue'] } },
  sizes: { type: 'array', items: { anyOf: titled } },
};

test('every kind of field gives a value of its own type', async () => {
  const { page, field, confirm, answer } = await openForm({ properties: EVERY_KIND });
  expect(await focusOf(page)).toBe('Full name');
  expect(await accessibilityFaults(page)).toEqual([]);
  await field('Full name').fill('007');
  await field('Email').fill('a@example.com');
  await field('Home page').fill('https://example.com');
  await field('Day').fill('2030-01-02');
  await field('Moment').fill('2030-01-02T09:30');
  await field('Price').fill('1.25');
  await field('Count').fill('0');
  await field('Gift').check();
  await field('Plain').selectOption('b');
  await field('Named').selectOption({ label: 'Large' });
  await field('Titled').selectOption({ label: 'Small' });
  await field('Rating').selectOption('0');
  await field('blue').check();
  await page.getByRole('group', { name: 'Sizes' }).getByLabel('Large').check();
  await confirm();
  expect(await answer()).toEqual({
    fullName: '007',
    mail: 'a@example.com',
    home_page: 'https://example.com',
    day: '2030-01-02',
    moment: '2030-01-02T00:30:00.000Z',
    price: 1.25,
    count: 0,
    gift: true,
    plain: 'b',
    named: 'l',
    titled: 's',
    rating: 0,
    tags: ['blue'],
    sizes: ['l'],
  });
});

test('optional fields that are left empty are left out', async () => {
  const { confirm, answer } = await openForm({ properties: EVERY_KIND });
  await confirm();
  expect(await answer()).toEqual({ gift: false });
});

test('defaults are filled in, and Enter confirms', async () => {
  const defaults = {
    fullName: 'Home',
    day: '2030-01-02',
    moment: '2030-01-02T00:30:15.000Z',
    count: 0,
    gift: true,
    titled: 'l',
    tags: ['red', 'blue'],
  };
  const properties = Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [
      name,
      { ...EVERY_KIND[name], default: value },
    ]),
  );
  const { page, answer } = await openForm({ properties });
  await page.keyboard.press('Enter');
  expect(await answer()).toEqual(defaults);
});

test('a default that the person clears does not come back', async () => {
  const { field, confirm, answer, problems } = await openForm(() =>
    z.object({
      note: z.string().default('Hello'),
      tags: z.array(z.enum(['red'])).default(['red']),
      count: z.int().default(1),
    }),
  );
  await field('Note').clear();
  await field('red').uncheck();
  await field('Count').clear();
  await confirm();
  await expect.poll(problems).toEqual(['This is required.']);
  await field('Count').fill('2');
  await confirm();
  expect(await answer()).toEqual({ note: '', tags: [], count: 2 });
});

test('each rule of the JSON Schema has a message', async () => {
  const cases = [
    [{ type: 'string' }, '', 'This is required.'],
    [{ type: 'string', minLength: 2 }, '🛒', 'Use 2 or more characters.'],
    [{ type: 'string', maxLength: 1 }, 'ab', 'Use 1 or fewer characters.'],
    [{ type: 'string', pattern: '^\\d+$' }, 'a', 'This is not in the expected format.'],
    [{ type: 'string', pattern: '(' }, 'a'],
    [{ type: 'string', format: 'email' }, 'a', 'Enter an email address.'],
    [{ type: 'string', format: 'uri' }, 'a', 'Enter a full address, such as https://example.com.'],
    [{ type: 'string', format: 'date' }, '1', 'Enter a complete date.'],
    [{ type: 'number' }, '1e', 'Enter a number.'],
    [{ type: 'integer' }, '1.5', 'Enter a whole number.'],
    [{ type: 'number', minimum: 0 }, '-1', 'Enter 0 or more.'],
    [{ type: 'number', maximum: 1 }, '2', 'Enter 1 or less.'],
    [{ type: 'number', minimum: 1, maximum: 1 }, '1'],
    [{ type: 'number', exclusiveMinimum: 1 }, '1', 'Enter more than 1.'],
    [{ type: 'number', exclusiveMaximum: 1 }, '1', 'Enter less than 1.'],
    [{ type: 'number', multipleOf: 0.1 }, '0.35', 'Enter a multiple of 0.1.'],
    [{ type: 'number', multipleOf: 0.1 }, '0.3'],
    [{ ...EVERY_KIND.tags, minItems: 1 }, '', 'Choose at least 1.'],
    [{ ...EVERY_KIND.tags, maxItems: 1, default: ['red', 'blue'] }, '', 'Choose at most 1.'],
  ];
  const properties = Object.fromEntries(cases.map(([schema], at) => [`F${at}`, schema]));
  const form = await openForm({ properties, required: Object.keys(properties) });
  for (const [at, [, typed]] of cases.entries()) {
    if (typed) await form.field(`F${at}`).pressSequentially(typed);
  }
  await form.confirm();
  await expect.poll(form.problems).toEqual(cases.flatMap(([, , message]) => message ?? []));
  expect(await focusOf(form.page)).toBe('F0');
  expect(await form.field('F0').getAttribute('aria-invalid')).toBe('true');
  expect(await accessibilityFaults(form.page)).toEqual([]);
});

test('a field is checked when it is left, and cleared as it is put right', async () => {
  const { page, field, problems } = await openForm(() =>
    z.object({ city: z.string().min(2), zip: z.string().regex(/^\d{5}$/, 'Use five digits.') }),
  );
  await field('City').fill('O');
  expect(await problems()).toEqual([]);
  await page.keyboard.press('Tab');
  await expect.poll(problems).toEqual(['Use 2 or more characters.']);
  await field('Zip').fill('1');
  await field('City').click();
  await expect.poll(problems).toEqual(['Use 2 or more characters.', 'Use five digits.']);
  await field('City').fill('Oslo');
  await expect.poll(problems).toEqual(['Use five digits.']);
});

test('a message never moves Cancel from under the pointer', async () => {
  const { page, field, answer } = await openForm(() =>
    z.object({ city: z.string().min(2, 'This is too short. '.repeat(20)) }),
  );
  await field('City').fill('O');
  await buttonOf(page, 'Cancel').click({ delay: 50 });
  expect(await answer()).toBeNull();
});

test('the app’s validator is obeyed, and its transforms apply once', async () => {
  const { page, field, confirm, answer, problems } = await openForm(() =>
    z
      .object({
        user: z.string().refine(async (name) => name !== 'admin', 'That name is taken.'),
        from: z.number(),
        to: z.number().transform((to) => to + 1),
      })
      .refine(({ from, to }) => from < to, 'The range is backwards.'),
  );
  await field('User').fill('admin');
  await field('From').fill('9');
  await field('To').fill('1');
  await confirm();
  await expect.poll(problems).toEqual(['That name is taken.', 'The range is backwards.']);
  expect(await page.getByRole('alert').textContent()).toBe('The range is backwards.');
  expect(await accessibilityFaults(page)).toEqual([]);
  await field('User').fill('guest');
  await field('From').fill('0');
  await confirm();
  expect(await answer()).toEqual({ user: 'guest', from: 0, to: 2 });
});

test('a validator that throws loses nothing that was typed', async () => {
  const { field, confirm, problems } = await openForm(() => ({
    '~standard': {
      validate: () => Promise.reject(Error('The server is away.')),
      jsonSchema: { input: () => ({ type: 'object', properties: { user: { type: 'string' } } }) },
    },
  }));
  await field('User').fill('guest');
  await confirm();
  await expect.poll(problems).toEqual(['The server is away.']);
  expect(await field('User').inputValue()).toBe('guest');
});

test('any name can be a field’s', async () => {
  const names = ['__proto__', 'constructor', 'submit', 'append', 'question', '<b> "x"'];
  const properties = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
  const { page, confirm, answer } = await openForm({ properties, required: names });
  for (const input of await page.getByRole('textbox').all()) await input.fill('x');
  await confirm();
  expect(Object.entries(await answer())).toEqual(names.map((name) => [name, 'x']));
});

test('on a phone a long form scrolls, and its buttons stay in sight', async () => {
  const viewport = { width: 320, height: 560 };
  const { page } = await openForm(
    { properties: EVERY_KIND },
    { viewport, reducedMotion: 'reduce' },
  );
  const { x, y, width, height } = await buttonOf(page, 'Confirm').boundingBox();
  expect(x + width).toBeLessThan(viewport.width);
  expect(y + height).toBeLessThan(viewport.height);
  expect(await page.locator('dialog').evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
});
