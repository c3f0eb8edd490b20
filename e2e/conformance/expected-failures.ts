import type { ExpectedFailures } from './verdict.js';

const NO_ROOTS =
  "The scenario wants roots/list. Apps are not given the client's file system roots.";

export const EXPECTED_ON_2026_07_28: ExpectedFailures = {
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
