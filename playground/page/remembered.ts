import { showNotice } from './messages.ts';

/** What the page keeps in the browser from one visit to the next, beside its tables. */
interface Remembered {
  readonly draft: string;
  readonly history: readonly { readonly sql: string; readonly time: number }[];
  readonly theme: 'light' | 'dark';
  readonly enlarged: boolean;
}

export function recall<Key extends keyof Remembered>(key: Key): Remembered[Key] | undefined {
  try {
    return JSON.parse(localStorage.getItem(`sinter.${key}`) ?? 'null') ?? undefined;
  } catch {
    // The browser may give the page no storage.
    return undefined;
  }
}

export function remember<Key extends keyof Remembered>(key: Key, value: Remembered[Key]): void {
  try {
    localStorage.setItem(`sinter.${key}`, JSON.stringify(value));
  } catch {
    showNotice('The browser gives this page no room, so its text, history and settings may not survive a reload.');
  }
}
