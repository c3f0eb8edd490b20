'use client';

import { useAction, useResource } from '@tesseron/react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactElement } from 'react';
import { z } from 'zod';
import { ignoreRedirect } from '@/lib/ignore-redirect';
import { noteInput } from '@/lib/note-input';
import type { Note } from '@/lib/store';
import { createNote } from './actions';

export function NoteList({ notes }: { notes: Note[] }): ReactElement {
  const router = useRouter();

  useResource('notes', { description: "The user's notes", value: notes });

  useAction('createNote', {
    description: 'Create a note, and open it',
    input: noteInput,
    handler: async (input, ctx) => {
      await createNote(input).catch(ignoreRedirect);
      // Next is on its way to the note already, so there is only the wait.
      ctx.navigate(() => {}, { until: 'renameNote' });
      return 'Created.';
    },
  });

  useAction('openNote', {
    description: 'Open a note',
    input: z.object({ id: z.string() }),
    handler: ({ id }, ctx) => {
      if (!notes.some((note) => note.id === id)) throw new Error(`There is no note ${id}.`);
      ctx.navigate(() => router.push(`/notes/${id}`), { until: 'renameNote' });
    },
  });

  return (
    <main>
      <h1>Notes</h1>
      <p>Give your agent the code in the corner, then ask it to create a note.</p>
      <ul>
        {notes.map(({ id, title }) => (
          <li key={id}>
            <Link href={`/notes/${id}`}>{title}</Link>
          </li>
        ))}
      </ul>
    </main>
  );
}
