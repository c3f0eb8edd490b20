import type { ReactElement, ReactNode } from 'react';
import { currentUser } from '@/lib/store';
import { signIn, signOut } from './actions';
import { Agent } from './agent';

export const metadata = { title: 'Notes', icons: 'data:,' };

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactElement> {
  const user = await currentUser();
  return (
    <html lang="en">
      <body style={{ maxWidth: '36rem', margin: '3rem auto', font: '1.1rem / 1.6 system-ui' }}>
        {user ? (
          <form action={signOut}>
            {user} <button type="submit">Sign out</button>
          </form>
        ) : (
          <form action={signIn}>
            <input name="name" aria-label="Name" placeholder="Any name" required />{' '}
            <button type="submit">Sign in</button>
          </form>
        )}
        {children}
        <Agent user={user} />
      </body>
    </html>
  );
}
