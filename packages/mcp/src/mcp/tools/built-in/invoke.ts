import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { notOffered } from '../../../pairing/failures.js';
import type { Handles } from '../../../pairing/handles.js';
import { withoutAddedFields } from '../../arguments.js';
import type { NameTable } from '../../name-table.js';
import type { StartCall } from '../action-call.js';
import { type BuiltInTool, readArguments } from './built-in-tool.js';
import { type INVOKE, QUERY } from './definitions.js';
import { findAction } from './find-action.js';

/** The generic tools: one runs any action, and one that is marked read-only runs only reads. */
export function invokeTool(
  tool: typeof INVOKE | typeof QUERY,
  handles: Handles,
  toolNames: NameTable,
  startCall: StartCall,
): BuiltInTool {
  return ({ app_id, action: named, args: input, ...others }, request) => {
    const { app_id: appId, action: given } = readArguments<Record<'app_id' | 'action', string>>(
      tool,
      { app_id, action: named },
    );
    const [misplaced] = Object.keys(withoutAddedFields(others, request.client) as object);
    // Or an action whose fields are all optional would run as if it had been given none.
    if (misplaced !== undefined && (input === undefined || input === null)) {
      throw new TesseronError(
        TesseronErrorCode.InputValidation,
        `${tool.name} has no field "${misplaced.slice(0, 200)}". Put the action's input in "args".`,
      );
    }
    const pairing = handles.require(appId);
    const action = findAction(pairing, given, toolNames);
    if (!action) throw notOffered(appId, 'actions', given);
    return startCall({ pairing, action, mustBeReadOnly: tool === QUERY }, input, request);
  };
}
