import type { ClientMetadata } from 'oidc-provider';

/** The gateway has no use for these, and would have to fetch or refuse them. */
const IGNORED = [
  ...['scope', 'jwks_uri', 'jwks', 'sector_identifier_uri', 'request_uris'],
  ...['client_uri', 'logo_uri', 'tos_uri', 'policy_uri', 'contacts'],
];

/** Fits what real clients say of themselves to what the authorization server accepts. */
export function normalizeClient(metadata: ClientMetadata): void {
  for (const name of IGNORED) delete metadata[name];
  // It must fit the server's key, though no ID token is ever issued.
  metadata.id_token_signed_response_alg = 'ES256';
  // With no refresh token, the person would need a new code every hour.
  metadata.grant_types = ['authorization_code', 'refresh_token'];
  // Only a native client may use any loopback port, or a scheme of its own. It also may not use
  // plain http elsewhere, which MCP forbids.
  const redirects: unknown[] = [metadata.redirect_uris].flat();
  if (redirects.some((uri) => !/^https:/i.test(`${uri}`))) metadata.application_type = 'native';
  // A document may offer `private_key_jwt` first, though its client then sends no assertion.
  const offered: unknown[] = [metadata.token_endpoint_auth_methods_supported].flat();
  if (offered.includes('none')) metadata.token_endpoint_auth_method = 'none';
}
