import { clip } from '@tesseron/mcp/internal';

export const SCOPE = 'mcp';

const MAX_NAME_LENGTH = 80;

/** What an access token is good for. */
export interface Access {
  grantId: string;
  user: string;
}

/** The built-in authorization server, or the company's own. */
export interface Authorizer {
  readonly issuer: string;
  /** Absent if the gateway asks for none. */
  readonly scopes?: string[];
  /** Throws `InvalidToken`. Whether the grant still stands is for its owner to say. */
  verify(token: string): Promise<Access>;
}

/** One line, with nothing that could reorder or hide the words around it. */
export const shownName = (name: string): string =>
  clip(name.replace(/[\p{Cc}\p{Cf}\s]+/gu, ' ').trim(), MAX_NAME_LENGTH);
