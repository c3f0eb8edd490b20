import { z } from 'zod';

/** Both sides check it: the page for the agent's sake, and the server for its own. */
export const noteInput = z.object({ title: z.string().min(1) });
export type NoteInput = z.infer<typeof noteInput>;
