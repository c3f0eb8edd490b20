import fc from 'fast-check';

// Messages that are nearly right reach further than random ones, so each field is usually valid.

const word = fc.oneof(
  fc.constantFrom('act', 'cart', '', '__proto__', 'constructor', 'toString', 'a b', '\ud800', '{'),
  fc.string({ unit: 'grapheme', maxLength: 8 }),
);

const anything = fc.oneof(
  word,
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(-1, 0, 1e308, [null], { toString: 0 }, JSON.parse('{"__proto__":{"name":"a"}}')),
);

const usually = (valid: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> =>
  fc.oneof({ weight: 12, arbitrary: valid }, { weight: 1, arbitrary: anything });

const oneOf = (...values: unknown[]): fc.Arbitrary<unknown> => fc.constantFrom(...values);
const few = (item: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> =>
  fc.array(item, { maxLength: 3 });

function fields(
  shape: Record<string, fc.Arbitrary<unknown>>,
  requiredKeys: string[] = [],
): fc.Arbitrary<Record<string, unknown>> {
  const loose = Object.entries(shape).map(([key, valid]) => [key, usually(valid)]);
  return fc.record(Object.fromEntries(loose), { requiredKeys });
}

const { schema } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 2 },
    fields({
      type: oneOf('object', 'string', 'integer', ['string', 'null']),
      $ref: oneOf('#', '#/$defs/act', '#/properties/__proto__', '#/%'),
      enum: few(anything),
    }),
    fields({
      type: oneOf('object'),
      properties: fc.dictionary(word, tie('schema'), { maxKeys: 2 }),
      required: few(word),
      anyOf: few(tie('schema')),
      $defs: fc.dictionary(word, tie('schema'), { maxKeys: 2 }),
    }),
  ),
}));

const uri = oneOf('a:b', 'a://{x}', 'a://{', 'a://{x}{y}', 'a://{}', 'tesseron://bystander/a', '%');

const entries = few(
  fields(
    {
      name: word,
      description: word,
      inputSchema: schema,
      outputSchema: schema,
      annotations: fields({ readOnly: fc.boolean(), destructive: fc.boolean() }),
      timeoutMs: fc.integer(),
      strictOutput: fc.boolean(),
      subscribable: fc.boolean(),
      uri,
      mimeType: word,
    },
    ['name'],
  ),
);
const LISTS = { actions: entries, resources: entries, prompts: entries };

export const hellos = fields(
  {
    protocolVersion: oneOf('1.0.0', '1.9'),
    app: fields({ id: oneOf('fuzz', 'constructor'), name: word, origin: word }, ['id']),
    capabilities: anything,
    ...LISTS,
  },
  ['protocolVersion', 'app'],
);

/** JSON text, now and then cut short. */
const asText = (message: fc.Arbitrary<unknown>): fc.Arbitrary<string> =>
  fc
    .tuple(usually(message), fc.nat(400))
    .map(([value, cut]) => JSON.stringify(value).slice(0, cut < 20 ? cut : undefined));

const envelope = (methods: string[], params: fc.Arbitrary<unknown>): fc.Arbitrary<string> =>
  asText(
    fields({ jsonrpc: oneOf('2.0'), id: word, method: oneOf(...methods), params }, [
      'jsonrpc',
      'method',
      'params',
    ]),
  );

/** Frames from an app, in which `<invocation>` stands for the id of a running call. */
export const frames = fc.oneof(
  envelope(
    ['actions/list_changed', 'resources/list_changed', 'prompts/list_changed', 'tesseron/resume'],
    fields(LISTS),
  ),
  envelope(
    [
      'actions/progress',
      'actions/asking',
      'log',
      'resources/updated',
      'sampling/request',
      'elicitation/request',
      'elicitation/url',
      'elicitation/complete',
    ],
    fields(
      {
        invocationId: oneOf('<invocation>'),
        message: word,
        percent: fc.double(),
        level: oneOf('warn'),
        meta: anything,
        prompt: word,
        maxTokens: fc.double(),
        question: word,
        schema,
        url: oneOf('https://example.com', 'https://['),
        elicitationId: word,
      },
      ['invocationId', 'prompt', 'question', 'elicitationId'],
    ),
  ),
);

const block = fields(
  {
    type: oneOf('text', 'image', 'audio', 'resource', 'resource_link'),
    text: word,
    data: oneOf('AAAA', '!'),
    mimeType: word,
    name: word,
    uri,
    resource: fields({ uri, text: word, blob: word }),
  },
  ['type'],
);

/** The `result` or `error` of an answer to a call. */
export const outcomes = fc.oneof(
  fields({ result: fields({ output: anything, content: few(block) }) }, ['result']),
  fields(
    {
      error: fields({
        code: fc.integer({ min: -32_012, max: -32_000 }),
        message: word,
        data: anything,
      }),
    },
    ['error'],
  ),
);

export const mcpLines = envelope(
  [
    'tools/call',
    'tools/list',
    'resources/read',
    'resources/subscribe',
    'prompts/get',
    'subscriptions/listen',
    'notifications/cancelled',
  ],
  fields({
    name: oneOf('tesseron__invoke_action', 'tesseron__read_resource', 'bystander__greet'),
    arguments: fields({ app_id: oneOf('bystander'), action: word, name: word, args: anything }),
    uri,
    cursor: word,
    requestId: word,
    notifications: fields({ resourceSubscriptions: few(usually(uri)) }),
    _meta: anything,
  }),
);
