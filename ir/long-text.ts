import { SinterError } from './errors.ts';

// What keeps long texts within modest memory. Lengths are in UTF-16 units.

/** The longest text of all. V8's strings end a little above it. */
export const MAX_TEXT_LENGTH = 500_000_000;

/** The longest text that a function rewrites or builds piece by piece. */
export const MAX_BUILT_LENGTH = 100_000_000;

/** The longest text that is parsed, at a cost of tens of bytes for each character. */
export const MAX_PARSED_LENGTH = 1_000_000;

export const textTooLong = (): SinterError =>
  new SinterError('LIMIT_EXCEEDED', `a text would be longer than ${MAX_TEXT_LENGTH} characters`);

/** `a + b`, unless that is too long. */
export function joinTexts(a: string, b: string): string {
  if (a.length + b.length > MAX_TEXT_LENGTH) throw textTooLong();
  return a + b;
}

/** Refuses to rewrite or build a text that is beyond the limit. */
export function refuseLongText(): never {
  throw new SinterError(
    'LIMIT_EXCEEDED',
    `a function cannot rewrite or build a text longer than ${MAX_BUILT_LENGTH} characters`,
  );
}

export function checkTextLength(length: number): void {
  if (length > MAX_BUILT_LENGTH) refuseLongText();
}

/** Refuses a pattern, a template or a list of characters that is beyond the limit. */
export function checkPatternLength({ length }: string): void {
  if (length <= MAX_PARSED_LENGTH) return;
  throw new SinterError('LIMIT_EXCEEDED', `a pattern or template is longer than ${MAX_PARSED_LENGTH} characters`);
}

/** JavaScript engines keep a sum of strings as a tree, of about this many bytes for each term, until it is read. */
export const ROPE_NODE_BYTES = 32;

/** The same text, made to lie in one piece. */
export function flatText(text: string): string {
  // An optimiser would drop a read whose result goes unused.
  return text.charCodeAt(0) < 0 ? '' : text;
}

/** Until they are flattened, this many pieces take 128 KiB of rope nodes. */
const PIECES_PER_CHUNK = 4096;

/** Builds a text from any number of pieces, in little more memory than it takes in the end. */
export class TextWriter {
  #earlier = '';
  #latest = '';
  #pieces = 0;

  add(piece: string): void {
    if (piece === '') return;
    checkTextLength(this.#earlier.length + this.#latest.length + piece.length);
    this.#latest += piece;
    if (++this.#pieces % PIECES_PER_CHUNK > 0) return;
    this.#earlier += flatText(this.#latest);
    this.#latest = '';
  }

  get text(): string {
    return this.#earlier + this.#latest;
  }
}

/** Even an array of this many characters is small. */
export const CHUNK_LENGTH = 2 ** 14;

/** The position after the character that starts at `at`. */
export const nextCharacter = (text: string, at: number): number => at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);

/** Cuts a text that is to be rewritten into short chunks of whole characters. */
export function chunksOf(text: string): string[] {
  checkTextLength(text.length);
  const chunks: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = nextCharacter(text, start + CHUNK_LENGTH - 1);
    chunks.push(text.slice(start, end));
    start = end;
  }
  return chunks;
}

/** Applies a rewriting that treats each character by itself, to no more than a chunk at a time. */
export function byChunks(text: string, rewrite: (chunk: string) => string): string {
  if (text.length <= CHUNK_LENGTH) return rewrite(text);
  const writer = new TextWriter();
  for (const chunk of chunksOf(text)) writer.add(flatText(rewrite(chunk)));
  return writer.text;
}

/** `text.replace(global, replacement)`, which for a long text would first list all the matches. None may be empty. */
export function replaceMatches(
  text: string,
  global: RegExp,
  replacement: (match: string, ...groups: string[]) => string,
): string {
  if (text.length <= CHUNK_LENGTH) return text.replace(global, replacement);
  checkTextLength(text.length);
  const writer = new TextWriter();
  let copied = 0;
  for (const match of text.matchAll(global)) {
    writer.add(text.slice(copied, match.index) + replacement(match[0], ...match.slice(1)));
    copied = match.index + match[0].length;
  }
  writer.add(text.slice(copied));
  return writer.text;
}
