export type FieldValue = string | boolean | string[];

/** A value, and the keys that lead to it from its entry. */
export type Field = [keys: string[], value: FieldValue];

export interface ServerEntry {
  /** Where it starts in the text. */
  offset: number;
  fields: Map<string, unknown>;
}

/** Reads and edits a config's text. An edit leaves every other character as it was. */
export interface ConfigFormat {
  /** The entries under `path`, by name. Throws a `ConfigError` if the text is not understood. */
  servers(text: string, path: string[]): Map<string, ServerEntry>;
  /** Sets one field of the entry at `path`, and creates what is missing on the way. */
  withField(text: string, path: string[], name: string, value: FieldValue): string;
}

/** Something in a config that we will not guess about. */
export class ConfigError extends Error {
  override name = 'ConfigError';

  constructor(text: string, offset: number, fault: string) {
    super(`line ${text.slice(0, offset).split(/\r\n|\r|\n/).length}: ${fault}`);
  }
}
