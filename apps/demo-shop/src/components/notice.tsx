import type { ReactElement } from 'react';
import { Link } from './link.js';

/** Fills a view that has nothing to show. */
export function Notice({ title, children }: { title: string; children: string }): ReactElement {
  return (
    <div className="notice">
      <h1>{title}</h1>
      <p className="muted">{children}</p>
      <Link href="/" className="button">
        See all products
      </Link>
    </div>
  );
}
