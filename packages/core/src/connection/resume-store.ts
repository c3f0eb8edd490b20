import type { ResumeCredentials } from '../protocol/wire.js';

type Loaded = ResumeCredentials | null | undefined;

/** Where the credentials that resume a pairing are kept. Each method may be asynchronous. */
export interface ResumeStore {
  load(): Loaded | Promise<Loaded>;
  save(credentials: ResumeCredentials): unknown;
  clear(): unknown;
}
