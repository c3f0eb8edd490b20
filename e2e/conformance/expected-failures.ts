import type { ExpectedFailures } from './verdict.js';

const TYPED_ERROR =
  'An action does not declare that it samples. It finds out while it runs and may fall back, so a missing capability is a tool error (-32006) and not the refusal -32021.';
const OWN_KEYS =
  'The scenario wants a question under the key "user_name". The gateway numbers its keys, as the specification allows.';
const NO_ROOTS =
  "The scenario wants roots/list. Apps are not given the client's file system roots.";

export const EXPECTED_ON_2026_07_28: ExpectedFailures = {
  'server-stateless': {
    'sep-2575-server-rejects-undeclared-capability': TYPED_ERROR,
    'sep-2575-missing-capability-http-400': 'It tests the HTTP status of that same refusal.',
  },
  'input-required-result-basic-elicitation': { 'sep-2322-elicitation-incomplete': OWN_KEYS },
  'input-required-result-ignore-extra-params': {
    'sep-2322-ignore-unexpected-params':
      'The scenario answers "user_name" in its first request, with no requestState. The gateway takes answers only to questions that it has asked.',
  },
  'input-required-result-basic-list-roots': { 'sep-2322-list-roots-incomplete': NO_ROOTS },
  'input-required-result-multiple-input-requests': {
    'sep-2322-multiple-inputs-incomplete': NO_ROOTS,
  },
  'input-required-result-non-tool-request': {
    'sep-2322-non-tool-incomplete':
      'The scenario wants a prompt that asks the user a question. Only actions can ask.',
  },
};
