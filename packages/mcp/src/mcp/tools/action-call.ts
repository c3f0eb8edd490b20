import { MissingRequiredClientCapabilityError } from '@modelcontextprotocol/server';
import { toTesseronError } from '@tesseron/core/internal';
import { describeFailure } from '../../results/error-text.js';
import type { McpRequest } from '../request.js';
import { type CallServices, type CallWork, ToolCall } from './tool-call.js';
import type { CallTarget } from './tool-results.js';

export type StartCall = (target: CallTarget, args: unknown, request: McpRequest) => ToolCall;

/** Starts calls that run one action, and answer with its result. */
export function actionCalls(services: CallServices): StartCall {
  const { results, schemas } = services;
  return (target, args, request) => {
    const { pairing, action } = target;
    const { client } = request;
    const work: CallWork = {
      pairing,
      promisesStructure: results.promisesStructure(target, client),
      async run(call) {
        try {
          return results.ofAction(await call.runAction(target, args), target, request);
        } catch (thrown) {
          const error = toTesseronError(thrown);
          const requiredCapabilities = client.era === 'modern' && call.missingCapabilities(error);
          return requiredCapabilities
            ? new MissingRequiredClientCapabilityError(
                { requiredCapabilities },
                describeFailure(error),
              )
            : results.failure(
                error,
                pairing.handle,
                client,
                schemas.ofAction(pairing, action, client),
              );
        }
      },
    };
    return new ToolCall(work, request, services);
  };
}
