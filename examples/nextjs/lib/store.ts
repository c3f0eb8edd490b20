// Stands in for your own sessions and database: anyone may sign in, and notes last until a restart.
import { cookies } from 'next/headers';

export interface Note {
  id: string;
  title: string;
}

const shared = globalThis as { notesByUser?: Map<string, Note[]> };

export async function currentUser(): Promise<string | null> {
  return (await cookies()).get('user')?.value || null;
}

export async function ownNotes(): Promise<Note[]> {
  const user = await currentUser();
  if (!user) throw new Error('Sign in first.');
  shared.notesByUser ??= new Map();
  const notes = shared.notesByUser.get(user) ?? [];
  shared.notesByUser.set(user, notes);
  return notes;
}
