import type { LocalPaths } from './local-paths.js';

export interface NewFile {
  /** As the app gave it. */
  name: string;
  mimeType: string;
  parts: readonly Uint8Array[];
}

export interface SavedFile {
  /** Unguessable, and all that a download needs. */
  id: string;
  name: string;
  path: string;
  keptMs: number;
}

/** One owner's share of a store. */
export interface SavedFiles {
  /** The most that the owner can have at once. Past it, its oldest files go. */
  readonly maxBytes: number;
  /** Rejects with a message that is fit for the agent. */
  save(file: NewFile): Promise<SavedFile>;
}

/** How files pass between one connection and its agent. With none of it, none does. */
export interface FileAccess {
  /** Takes what a result cannot hold. */
  readonly saved?: SavedFiles;
  /** The agent is given `<link base>/<id>`, and never a saved file's path. */
  linkBase?(request: Request | undefined): string;
  /** Only stdio has this: nowhere else is the agent surely on this computer, as this user. */
  readonly paths?: LocalPaths;
}
