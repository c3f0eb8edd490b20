// A user is the subject of the app's token, or else a browser. The prefixes keep the two apart.

const BROWSER = 'browser:';

export const subjectUser = (subject: string): string => `subject:${subject}`;

export const browserUser = (keyId: string): string => `${BROWSER}${keyId}`;

/** Where a browser's key is stored. A subject has none. */
export const browserKeyOf = (user: string): string | undefined =>
  user.startsWith(BROWSER) ? user : undefined;
