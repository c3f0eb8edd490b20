import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { notOffered } from '../../../pairing/failures.js';
import type { Handles } from '../../../pairing/handles.js';
import type { NameTable } from '../../name-table.js';
import type { StartCall } from '../tool-call.js';
import { type BuiltInTool, readArguments } from './built-in-tool.js';
import { INVOKE } from './definitions.js';

export function invokeTool(
  handles: Handles,
  toolNames: NameTable,
  startCall: StartCall,
): BuiltInTool {
  return ({ app_id, action: named, args: input, ...others }, request) => {
    const { app_id: appId, action: given } = readArguments<Record<'app_id' | 'action', string>>(
      INVOKE,
      { app_id, action: named },
    );
    const [misplaced] = Object.keys(others);
    // Or an action whose fields are all optional would run as if it had been given none.
    if (misplaced !== undefined && (input === undefined || input === null)) {
      throw new TesseronError(
        TesseronErrorCode.InputValidation,
        `${INVOKE.name} has no field "${misplaced.slice(0, 200)}". Put the action's input in "args".`,
      );
    }
    const pairing = handles.require(appId);
    // Models often give the tool's name for the action's.
    const route = toolNames.route(given);
    const action =
      pairing.manifest.get('actions', given) ??
      (route?.pairing === pairing ? pairing.manifest.get('actions', route.name) : undefined);
    if (!action) throw notOffered(appId, 'actions', given);
    return startCall({ pairing, action }, input, request);
  };
}
