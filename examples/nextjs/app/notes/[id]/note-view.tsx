'use client';

import { useAction, useResource } from '@tesseron/react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactElement } from 'react';
import { renameNote } from '@/app/actions';
import { noteInput } from '@/lib/note-input';
import type { Note } from '@/lib/store';

export function NoteView({ note }: { note: Note }): ReactElement {
  const router = useRouter();

  useResource('note', { description: 'The open note', value: note });

  useAction('renameNote', {
    description: 'Rename the open note',
    input: noteInput,
    handler: (input) => renameNote(note.id, input),
  });

  useAction('showNotes', {
    description: 'Go back to the list of notes',
    handler: (_, ctx) => ctx.navigate(() => router.push('/'), { until: 'openNote' }),
  });

  return (
    <main>
      <h1>{note.title}</h1>
      <Link href="/">All notes</Link>
    </main>
  );
}
