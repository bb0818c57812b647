import { CHUNK_LENGTH } from '../../long-text.ts';

/** The scalar that holds these bytes. */
export function blobOf(bytes: Uint8Array): string {
  let blob = '';
  for (let at = 0; at < bytes.length; at += CHUNK_LENGTH)
    blob += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK_LENGTH));
  return blob;
}

/** The bytes that a blob holds. */
export function bytesOfBlob(blob: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(blob.length);
  for (let at = 0; at < blob.length; at++) bytes[at] = blob.charCodeAt(at);
  return bytes;
}
