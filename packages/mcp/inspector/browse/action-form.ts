import type { CallToolResult } from '@modelcontextprotocol/client';
import { toolResult } from '../activity/content.js';
import type { ActionEntry } from '../client/catalog.js';
import { el, form, problemLine, submitButton } from '../dom.js';
import { argumentsEditor, type Draft } from '../forms/arguments-editor.js';
import { reportUnreadable } from '../forms/controls.js';
import { asText } from '../forms/schema.js';
import type { Workbench } from './workbench.js';

export function actionForm(action: ActionEntry, draft: Draft, bench: Workbench): HTMLElement {
  const { appId, name, tool, inputSchema } = action;
  const problem = problemLine();
  const editor = argumentsEditor(inputSchema, draft, problem);
  const run = (): void => {
    const args = editor.read();
    const params = tool
      ? { name: tool, arguments: args }
      : { name: 'tesseron__invoke_action', arguments: { app_id: appId, action: name, args } };
    bench.activity.start<CallToolResult>({
      title: name,
      args,
      method: 'tools/call',
      params,
      render: (result) => toolResult(result, bench),
    });
  };
  const element = form(
    () => reportUnreadable(problem, run),
    editor.element,
    el('p', 'hint', asText(inputSchema.description)),
    problem,
    el('div', 'buttons', submitButton('Run')),
  );
  // Wrong values go through, to show the error that a model would get for them.
  element.noValidate = true;
  return element;
}
