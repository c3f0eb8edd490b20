import { USER_WAIT_MS } from '../protocol/constants.js';

/** `null` stands for a visitor who is not signed in. */
export type UserId = string | null;

/** Who the app says is signed in. */
export class SignedInUser {
  /** `undefined` until the app has said. */
  id: UserId | undefined;
  #becameKnown: (() => void) | undefined;

  set(id: UserId): void {
    this.id = id;
    this.#becameKnown?.();
  }

  /** A page often connects before its sign-in library has answered. The wait is bounded. */
  known(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        console.warn('[tesseron] The stored pairing is tied to a user. Call setUser() to keep it.');
        resolve();
      }, USER_WAIT_MS);
      this.#becameKnown = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/** A pairing that is tied to nobody yet goes to the first user, but not past a sign-out. */
export const mayKeep = (tiedTo: UserId | undefined, user: UserId | undefined): boolean =>
  tiedTo === undefined ? user !== null : tiedTo === user;
