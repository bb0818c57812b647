import { decodeText } from '../../utf8.ts';
import { headOf } from '../files/chunks.ts';
import { SAMPLE_BYTES, type TextFile } from './text-file.ts';

/** The start of a file is held as one string, so a file without line ends must not be read whole. */
const MAX_HEAD_BYTES = 2 ** 24;

export interface FileHead {
  readonly bytes: Uint8Array;
  readonly text: string;
  readonly isWhole: boolean;
}

/** The start of a file, with so many lines besides its comments if they are not too long. */
export async function readHead(file: TextFile, lines: number, comment?: string): Promise<FileHead> {
  for (let limit = SAMPLE_BYTES; ; limit *= 16) {
    const bytes = await headOf(file.chunks(), limit);
    const [text, isWhole] = [decodeText(bytes), bytes.length < limit];
    const found = comment
      ? text.split(/\r\n?|\n/).filter((line) => !line.startsWith(comment))
      : text.split(/\r\n?|\n/, lines + 1);
    if (isWhole || limit >= MAX_HEAD_BYTES || found.length > lines) return { bytes, text, isWhole };
  }
}
