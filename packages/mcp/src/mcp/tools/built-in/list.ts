import type { Handles } from '../../../pairing/handles.js';
import type { ToolResults } from '../tool-results.js';
import type { AppSummaries } from './app-summaries.js';
import { type BuiltInTool, readArguments } from './built-in-tool.js';
import { LIST } from './definitions.js';

export function listTool(
  handles: Handles,
  summaries: AppSummaries,
  results: ToolResults,
): BuiltInTool {
  return async (args, { client }) => {
    const { app_id: appId, query } = readArguments<{ app_id?: string; query?: string }>(LIST, args);
    const pairings = appId ? [handles.require(appId)] : handles.all();
    const output = {
      apps: await summaries.ofApps(pairings, client, query?.trim()),
      usage: pairings.length
        ? undefined
        : `No app is paired. To pair one, ${handles.advice.howToPair}.`,
    };
    return results.value({ output }, appId || 'tesseron', client);
  };
}
