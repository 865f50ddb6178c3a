/**
 * Where logins are kept: one text for each key. Once `write` has resolved, the text must survive a
 * crash, and a `read` in any tab must return it. `localStorage` does not meet this.
 */
export interface TokenStore {
  /** Each tab has texts of its own, and so its own logins. */
  readonly perTab?: boolean;
  read(key: string): Promise<string | null | undefined>;
  write(key: string, text: string): Promise<void>;
}
