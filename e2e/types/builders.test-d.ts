import { content, TesseronClient, type Transport, type WelcomeResult } from '@tesseron/core';
import { expectTypeOf } from 'vitest';
import { ark, type Line, valibot, zod } from './schemas.js';

const client = new TesseronClient();
const action = client.action('add');

action.input(zod.line).handler((input) => expectTypeOf(input).toEqualTypeOf<Line>());
action.input(valibot.line).handler((input) => expectTypeOf(input).toEqualTypeOf<Line>());
action.input(ark.line).handler((input) => expectTypeOf(input).toEqualTypeOf<Line>());
action.handler((input) => expectTypeOf(input).toBeUnknown());

action.output(zod.total).handler(() => ({ cents: 1 }));
action.output(valibot.total).handler(async () => ({ cents: 1 }));
action.output(ark.total).handler(() => ({ cents: 1 }));
action.output(zod.total).handler(() => content.text('Rich results are always allowed.'));
// @ts-expect-error: cents is a number
action.output(zod.total).handler(() => ({ cents: '1' }));
// @ts-expect-error: cents is a number
action.output(valibot.total).handler(async () => ({ cents: '1' }));
// @ts-expect-error: cents is required
action.output(ark.total).handler(() => ({}));
// @ts-expect-error: not a Standard Schema
action.input({ type: 'object' });

action.handler(async (_, ctx) => {
  expectTypeOf(await ctx.sample({ prompt: '' })).toEqualTypeOf<string>();
  expectTypeOf(await ctx.sample({ prompt: '', schema: ark.line })).toEqualTypeOf<Line>();
  const answer = await ctx.elicit({ question: '', schema: valibot.line });
  expectTypeOf(answer).toEqualTypeOf<Line | null>();
});

const resource = client.resource('total').output(zod.total);
resource.read(() => ({ cents: 1 })).subscribe((emit) => emit({ cents: 2 }));
// @ts-expect-error: cents is a number
resource.read(() => ({ cents: '1' }));
// @ts-expect-error: cents is a number
resource.subscribe((emit) => emit({ cents: '2' }));

const prompt = client.prompt('buy').input(valibot.line);
prompt.handler(({ sku }) => sku);
// @ts-expect-error: there is no such field
prompt.handler(({ name }) => name);

declare function openTransport(url: string): Transport & { ready(): Promise<void> };

export class CustomClient extends TesseronClient {
  override async connect(target?: Transport | string): Promise<WelcomeResult> {
    if (typeof target === 'object') return super.connect(target);
    const transport = openTransport(target ?? 'ws://localhost:7475');
    await transport.ready();
    return super.connect(transport);
  }
}

expectTypeOf(new CustomClient()).toExtend<TesseronClient>();
// @ts-expect-error: the base class cannot dial a URL
client.connect('ws://localhost:7475');
