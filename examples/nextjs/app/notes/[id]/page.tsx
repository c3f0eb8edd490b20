import { notFound, redirect } from 'next/navigation';
import type { ReactElement } from 'react';
import { currentUser, ownNotes } from '@/lib/store';
import { NoteView } from './note-view';

export default async function NotePage(props: PageProps<'/notes/[id]'>): Promise<ReactElement> {
  if (!(await currentUser())) redirect('/');
  const { id } = await props.params;
  return <NoteView note={(await ownNotes()).find((note) => note.id === id) ?? notFound()} />;
}
