import { setTimeout as delay } from 'node:timers/promises';
import { type ActionContext, content, ServerTesseronClient } from '@tesseron/server';
import { z } from 'zod';

// An ordinary app, on the public SDK, that offers what the suite's scenarios ask for by name.

type Handler = (ctx: ActionContext) => unknown;

const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==';
const WAV = 'UklGRiYAAABXQVZFZm10IBAAAAABAAEAQB8AAIA+AAACABAAZGF0YQIAAAAAAA==';
const STEP_MS = 50;

const picture = new Blob([Buffer.from(PNG, 'base64')], { type: 'image/png' });

async function logThrice({ log }: ActionContext): Promise<string> {
  for (const stage of ['execution started', 'processing data', 'execution completed']) {
    log({ level: 'info', message: `Tool ${stage}` });
    await delay(STEP_MS);
  }
  return 'Logged three messages.';
}

const RESULTS: Record<string, Handler> = {
  test_simple_text: () => 'This is a simple text response for testing.',
  test_image_content: () => picture,
  test_audio_content: () => content.audio(WAV, 'audio/wav'),
  test_embedded_resource: () =>
    content.embedded('test://embedded-resource', 'This is an embedded resource content.'),
  test_multiple_content_types: () =>
    content.all(
      'Multiple content types test:',
      picture,
      content.embedded('test://mixed-content-resource', '{"value":123}', 'application/json'),
    ),
  test_error_handling() {
    throw new Error('This tool intentionally returns an error for testing');
  },
  test_tool_with_logging: logThrice,
  test_logging_tool: logThrice,
  async test_tool_with_progress({ progress }) {
    for (const percent of [0, 50, 100]) {
      progress({ percent });
      await delay(STEP_MS);
    }
    return 'Reported progress.';
  },
};

const titled = (...titles: string[]): object[] =>
  titles.map((title, index) => ({ const: `value${index + 1}`, title }));

const OPTIONS = { type: 'string', enum: ['option1', 'option2', 'option3'] };
const EVERY_KIND_OF_CHOICE = {
  type: 'object',
  properties: {
    untitledSingle: OPTIONS,
    titledSingle: { type: 'string', oneOf: titled('First', 'Second', 'Third') },
    legacyEnum: { type: 'string', enum: ['opt1', 'opt2', 'opt3'], enumNames: ['1', '2', '3'] },
    untitledMulti: { type: 'array', items: OPTIONS },
    titledMulti: { type: 'array', items: { anyOf: titled('First', 'Second', 'Third') } },
  },
};

const WithDefaults = z.object({
  name: z.string().default('John Doe'),
  age: z.int().default(30),
  score: z.number().default(95.5),
  status: z.enum(['active', 'inactive', 'pending']).default('active'),
  verified: z.boolean().default(true),
});

const askName: Handler = ({ elicit }) =>
  elicit({
    key: 'user_name',
    question: 'What is your name?',
    schema: z.object({ name: z.string() }),
  });
const askCapital: Handler = ({ sample }) =>
  sample({ prompt: 'What is the capital of France?', maxTokens: 100 });
const askToConfirm: Handler = async ({ confirm }) =>
  (await confirm({ question: 'Please confirm' })) ? 'state-ok' : 'Not confirmed.';

const QUESTIONS: Record<string, Handler> = {
  test_elicitation_sep1034_defaults: ({ elicit }) =>
    elicit({ question: 'Check these details', schema: WithDefaults }),
  test_elicitation_sep1330_enums: ({ elicit }) =>
    elicit({ question: 'Choose', schema: z.looseObject({}), jsonSchema: EVERY_KIND_OF_CHOICE }),
  test_missing_capability: askCapital,
  test_streaming_elicitation: askName,
  test_input_required_result_elicitation: askName,
  test_input_required_result_sampling: askCapital,
  test_input_required_result_request_state: askToConfirm,
  test_input_required_result_tampered_state: askToConfirm,
  test_input_required_result_multiple_inputs: (ctx) => Promise.all([askName(ctx), askCapital(ctx)]),
  test_input_required_result_multi_round: async (ctx) => [
    await askName(ctx),
    await ctx.elicit({ question: 'Which colour?', schema: z.object({ color: z.string() }) }),
  ],
  test_input_required_result_capabilities: (ctx) =>
    Promise.all([
      ctx.agentCapabilities.elicitation && askName(ctx),
      ctx.agentCapabilities.sampling && askCapital(ctx),
    ]),
};

function addActions(app: ServerTesseronClient): void {
  let changes = 0;
  const addOne = (kind: 'action' | 'prompt') => (): string => {
    app[kind](`added_${++changes}`)
      .describe('Added while the app was running')
      .handler(() => 'Added.');
    return `Added one ${kind}.`;
  };
  const changers = {
    test_trigger_tool_change: addOne('action'),
    test_trigger_prompt_change: addOne('prompt'),
  };
  const handlers: Record<string, Handler> = { ...RESULTS, ...QUESTIONS, ...changers };
  for (const [name, handler] of Object.entries(handlers)) {
    app
      .action(name)
      .describe(name.replaceAll('_', ' '))
      .handler((_input, ctx) => handler(ctx));
  }
  app
    .action('test_sampling')
    .describe("Puts the prompt to the agent's model")
    .input(z.object({ prompt: z.string() }))
    .handler(async ({ prompt }, ctx) => `LLM response: ${await ctx.sample({ prompt })}`);
  app
    .action('test_elicitation')
    .describe('Asks the user for an account')
    .input(z.object({ message: z.string() }))
    .handler(({ message: question }, { elicit }) =>
      elicit({ question, schema: z.object({ username: z.string(), email: z.string() }) }),
    );
}

function addResources(app: ServerTesseronClient): void {
  const at = (name: string, path = name): ReturnType<typeof app.resource> =>
    app.resource(name).describe(`The ${name} resource`).uri(`test://${path}`);
  at('static-text').read(() => 'This is the content of the static text resource.');
  at('static-binary').read(() => picture);
  at('template', 'template/{id}/data').read(({ id }) => ({ id, data: `Data for ID: ${id}` }));
  at('watched-resource')
    .read(() => Date.now())
    .subscribe((emit) => {
      const clock = setInterval(() => emit(Date.now()), 1000);
      return () => clearInterval(clock);
    });
}

function addPrompts(app: ServerTesseronClient): void {
  app
    .prompt('test_simple_prompt')
    .describe('A prompt with no arguments')
    .handler(() => 'This is a simple prompt for testing.');
  app
    .prompt('test_prompt_with_arguments')
    .describe('A prompt with two arguments')
    .input(z.object({ arg1: z.string(), arg2: z.string() }))
    .handler(({ arg1, arg2 }) => `Prompt with arguments: arg1='${arg1}', arg2='${arg2}'`);
  app
    .prompt('test_prompt_with_embedded_resource')
    .describe('A prompt that carries a resource')
    .input(z.object({ resourceUri: z.string() }))
    .handler(({ resourceUri }) => [
      { role: 'user', content: content.embedded(resourceUri, 'Embedded content for testing.') },
      { role: 'user', content: 'Please process the embedded resource above.' },
    ]);
  app
    .prompt('test_prompt_with_image')
    .describe('A prompt that carries a picture')
    .handler(() => [
      { role: 'user', content: picture },
      { role: 'user', content: 'Please analyze the image above.' },
    ]);
}

export function createFixtureApp(): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id: 'fixture', name: 'Conformance fixture' });
  addActions(app);
  addResources(app);
  addPrompts(app);
  return app;
}
