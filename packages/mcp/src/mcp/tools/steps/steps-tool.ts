import type { Handles } from '../../../pairing/handles.js';
import type { Pairing } from '../../../pairing/pairing.js';
import type { NameTable } from '../../name-table.js';
import { type BuiltInTool, readArguments } from '../built-in/built-in-tool.js';
import { STEPS } from '../built-in/definitions.js';
import { type CallServices, ToolCall } from '../tool-call.js';
import { readSteps, type Step } from './read-steps.js';
import { invalid, quoted } from './references.js';
import { StepRun } from './step-run.js';

export function stepsTool(
  handles: Handles,
  toolNames: NameTable,
  services: CallServices,
): BuiltInTool {
  /** A model that has seen only the tool list knows tools' names, and no `app_id`. */
  function appOf([first]: Step[]): Pairing {
    const [only, ...others] = handles.all();
    const pairing = others.length ? toolNames.route(first?.action ?? '')?.pairing : only;
    if (pairing) return pairing;
    if (!only) return handles.require('');
    throw invalid(`No step ran. ${handles.listed()}Say which one in "app_id".`);
  }

  function refuseOtherApps(steps: Step[], pairing: Pairing): void {
    for (const { action } of steps) {
      const route = toolNames.route(action);
      // A bare name may also be that of an action which this app is yet to offer.
      if (!route || route.pairing === pairing || route.name === action) continue;
      throw invalid(
        `No step ran. ${quoted(action)} is not a tool of "${pairing.handle}". Make one call for each app.`,
      );
    }
  }

  return (given, request) => {
    const { client } = request;
    const args = readArguments<{ app_id?: string; steps: unknown }>(STEPS, given);
    const steps = readSteps(args.steps, client, services.settings);
    const pairing = args.app_id ? handles.require(args.app_id) : appOf(steps);
    refuseOtherApps(steps, pairing);
    const run = new StepRun(pairing, steps, client, toolNames, services);
    return new ToolCall(run, request, services);
  };
}
