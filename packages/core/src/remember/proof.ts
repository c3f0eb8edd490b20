import type { Trust } from '../connection/trust-list.js';
import { PROTOCOL_VERSION } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TesseronError } from '../protocol/errors.js';
import { type ChallengeResult, type ProofParts, proofText } from '../protocol/trust.js';
import type { AppMetadata } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

async function sign(secret: string, parts: ProofParts): Promise<string> {
  const bytes = (text: string) => new TextEncoder().encode(text);
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = await crypto.subtle.importKey('raw', bytes(secret), algorithm, false, ['sign']);
  const signature = new Uint8Array(await crypto.subtle.sign('HMAC', key, bytes(proofText(parts))));
  return Array.from(signature, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Has the gateway prove itself, and only then gives the app's proof. */
export async function exchangeProofs(
  peer: JsonRpcDispatcher,
  app: AppMetadata,
  { id: trustId, secret }: Trust,
): Promise<string> {
  const appNonce = crypto.randomUUID();
  const { nonce, proof } = await peer.request<ChallengeResult>('tesseron/challenge', {
    protocolVersion: PROTOCOL_VERSION,
    app,
    trustId,
    nonce: appNonce,
  });
  const parts = { trustId, appNonce, gatewayNonce: nonce };
  // Each nonce gets one guess, so the comparison's timing tells nothing.
  if (proof !== (await sign(secret, { ...parts, role: 'gateway' }))) {
    const text = 'The program on this port is not the remembered gateway.';
    throw new TesseronError(TesseronErrorCode.Unauthorized, text);
  }
  return sign(secret, { ...parts, role: 'app' });
}
