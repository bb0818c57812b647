import { element } from './dom.ts';

/** The browser has started to read the file by then. */
const REVOKE_MS = 60_000;

/** Hands a file to the browser to save. It has no type that could make the browser show it. */
export function download(file: File): void {
  const href = URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' }));
  Object.assign(element('a', ''), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_MS);
}
