import { toTesseronError } from '@tesseron/core/internal';
import type { Claims } from '../../../pairing/claims.js';
import type { Audit } from '../../audit-log.js';
import type { ToolResults } from '../tool-results.js';
import type { AppSummaries } from './app-summaries.js';
import { type BuiltInTool, readArguments } from './built-in-tool.js';
import { CLAIM } from './definitions.js';

export function claimTool(
  claims: Claims,
  summaries: AppSummaries,
  results: ToolResults,
  audit: Audit | undefined,
): BuiltInTool {
  return async (args, { client }) => {
    const { code } = readArguments<{ code: string }>(CLAIM, args);
    const finish = audit?.begin('claim', client.profile.agent);
    try {
      const pairing = await claims.claim(code.slice(0, 200), client.profile);
      finish?.({ app: pairing.handle });
      const output = await summaries.ofClaim(pairing, client);
      return results.value({ output }, pairing.handle, client);
    } catch (error) {
      finish?.({ error: toTesseronError(error) });
      throw error;
    }
  };
}
