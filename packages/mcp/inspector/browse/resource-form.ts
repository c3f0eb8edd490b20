import { readResource } from '../activity/content.js';
import type { ResourceEntry } from '../client/catalog.js';
import { button, el, form, submitButton } from '../dom.js';
import type { Draft } from '../forms/arguments-editor.js';
import { textFields } from '../forms/text-fields.js';
import { expand, variablesOf } from '../forms/uri-template.js';
import type { Workbench } from './workbench.js';

export function resourceForm(resource: ResourceEntry, draft: Draft, bench: Workbench): HTMLElement {
  const { uri, uriTemplate = '' } = resource;
  const variables = variablesOf(uriTemplate).map((name) => ({ name }));
  const fields = textFields(variables, draft);
  const target = (): string => uri ?? expand(uriTemplate, fields.values());
  return form(
    () => readResource(target(), bench.activity),
    variables.length > 0 && el('h2', {}, 'Variables'),
    fields.element,
    el(
      'div',
      'buttons',
      submitButton('Read'),
      button('Watch', () => bench.watches.add(target())),
    ),
  );
}
