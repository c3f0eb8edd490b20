'use server';

import { revalidatePath } from 'next/cache';
import { cookies } from 'next/headers';
import { notFound, redirect } from 'next/navigation';
import { type NoteInput, noteInput } from '@/lib/note-input';
import { ownNotes } from '@/lib/store';

export async function signIn(form: FormData): Promise<void> {
  (await cookies()).set('user', String(form.get('name')), { httpOnly: true, sameSite: 'lax' });
}

export async function signOut(): Promise<void> {
  (await cookies()).delete('user');
  redirect('/');
}

export async function createNote(input: NoteInput): Promise<void> {
  const notes = await ownNotes();
  const id = `${notes.length + 1}`;
  notes.push({ id, ...noteInput.parse(input) });
  revalidatePath('/');
  redirect(`/notes/${id}`);
}

export async function renameNote(id: string, input: NoteInput): Promise<void> {
  const note = (await ownNotes()).find((each) => each.id === id) ?? notFound();
  note.title = noteInput.parse(input).title;
  revalidatePath('/', 'layout');
}
