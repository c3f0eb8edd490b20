import type { ReactElement } from 'react';
import { currentUser, ownNotes } from '@/lib/store';
import { NoteList } from './note-list';

export default async function Home(): Promise<ReactElement> {
  if (!(await currentUser())) return <p>Sign in to see your notes.</p>;
  return <NoteList notes={await ownNotes()} />;
}
