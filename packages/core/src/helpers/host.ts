/** What a page or worker knows of itself. Elsewhere these are absent. */
export const host: {
  location?: { origin: string; pathname: string };
  document?: { title: string };
  navigator?: { userAgent: string };
} = globalThis;
