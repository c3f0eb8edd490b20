interface Host extends Partial<Pick<EventTarget, 'addEventListener' | 'removeEventListener'>> {
  location?: { origin: string; pathname: string; href: string };
  document?: { title: string; hidden: boolean; readyState: string };
  navigator?: { userAgent: string };
  history?: { length: number; state: unknown };
  navigation?: { currentEntry: unknown };
}

/** What a page or worker knows of itself. Elsewhere these are absent. */
export const host: Host = globalThis;
