import * as react from '@tesseron/react';
import * as svelte from '@tesseron/svelte';
import * as vue from '@tesseron/vue';
import { expectTypeOf } from 'vitest';
import { computed, ref } from 'vue';
import { ark, type Line, valibot, zod } from './schemas.js';

react.useAction('', { input: zod.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
react.useAction('', { input: valibot.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
react.useAction('', { input: ark.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
react.useAction('', { output: zod.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
react.useAction('', { output: zod.total, handler: () => ({ cents: '1' }) });
react.useAction('', { output: valibot.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
react.useAction('', { output: valibot.total, handler: () => ({ cents: '1' }) });
react.useAction('', { output: ark.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
react.useAction('', { output: ark.total, handler: () => ({ cents: '1' }) });
react.useResource('', { output: zod.total, value: { cents: 1 } });
// @ts-expect-error: cents is a number
react.useResource('', { output: zod.total, value: { cents: '1' } });

vue.useAction('', { input: zod.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
vue.useAction('', { input: valibot.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
vue.useAction('', { input: ark.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
vue.useAction('', { output: zod.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
vue.useAction('', { output: zod.total, handler: () => ({ cents: '1' }) });
vue.useAction('', { output: valibot.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
vue.useAction('', { output: valibot.total, handler: () => ({ cents: '1' }) });
vue.useAction('', { output: ark.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
vue.useAction('', { output: ark.total, handler: () => ({ cents: '1' }) });
vue.useResource('', { output: zod.total, value: { cents: 1 } });
// @ts-expect-error: cents is a number
vue.useResource('', { output: zod.total, value: { cents: '1' } });

svelte.useAction('', { input: zod.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
svelte.useAction('', {
  input: valibot.line,
  handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>(),
});
svelte.useAction('', { input: ark.line, handler: (x) => expectTypeOf(x).toEqualTypeOf<Line>() });
svelte.useAction('', { output: zod.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
svelte.useAction('', { output: zod.total, handler: () => ({ cents: '1' }) });
svelte.useAction('', { output: valibot.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
svelte.useAction('', { output: valibot.total, handler: () => ({ cents: '1' }) });
svelte.useAction('', { output: ark.total, handler: async () => ({ cents: 1 }) });
// @ts-expect-error: cents is a number
svelte.useAction('', { output: ark.total, handler: () => ({ cents: '1' }) });
svelte.useResource('', { output: zod.total, value: { cents: 1 } });
// @ts-expect-error: cents is a number
svelte.useResource('', { output: zod.total, value: { cents: '1' } });

react.useAction('', { handler: (input) => expectTypeOf(input).toBeUnknown() });
react.useAction('', { output: zod.total, handler: () => react.content.text('Always allowed.') });
react.useAction('', { inputJsonSchema: {}, handler: (input: Line) => input.sku });
// @ts-expect-error: the schema does not give what the handler asks for
react.useAction('', { input: zod.line, handler: (input: { name: string }) => input });
// @ts-expect-error: an action needs a handler
react.useAction('', { input: zod.line });
react.useResource('', () => 1);
react.useResource('', { read: ({ id }) => id, subscribe: (emit) => emit(1) });
expectTypeOf(react.useConnection()).toEqualTypeOf<react.ConnectionState>();

vue.useAction(ref(''), () => ({ input: ark.line, handler: ({ sku }) => sku.length }));
vue.useAction('', { enabled: computed(() => true), description: () => '', handler() {} });
vue.useResource('', { output: zod.total, value: ref({ cents: 1 }) });
// @ts-expect-error: cents is a number
vue.useResource('', { output: zod.total, value: ref({ cents: '1' }) });
expectTypeOf(vue.useConnection({ url: ref('') }).value).toEqualTypeOf<vue.ConnectionState>();

svelte.useAction('', () => ({ input: valibot.line, handler: ({ sku }) => sku.length }));
svelte.useResource('', { output: zod.total, value: () => ({ cents: 1 }) });
// @ts-expect-error: enabled is a boolean
svelte.useAction('', { enabled: () => 'yes', handler() {} });
expectTypeOf(svelte.useConnection().current).toEqualTypeOf<svelte.ConnectionState>();
