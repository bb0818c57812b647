import { SinterError } from '../../ir/errors.ts';

const BYTE_ORDER_MARKS = [
  { encoding: 'utf-8', mark: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];

const LONGEST_MARK = 3;

type Recoder = (chunk: Uint8Array, isLast?: boolean) => Uint8Array;

/** A file's text as UTF-8, without its byte-order mark. A file that has no mark is taken to be UTF-8, unchecked. */
export async function* asUtf8(chunks: AsyncIterable<Uint8Array>, path: string): AsyncIterable<Uint8Array> {
  let head = new Uint8Array(0);
  let recode: Recoder | undefined;
  const begin = (): [Recoder, Uint8Array] => {
    const found = BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, i) => head[i] === byte));
    return [recoderFrom(found?.encoding ?? 'utf-8', path), head.subarray(found?.mark.length)];
  };
  for await (let chunk of chunks) {
    if (!recode) {
      head = joined(head, chunk);
      if (head.length < LONGEST_MARK) continue;
      [recode, chunk] = begin();
    }
    yield recode(chunk);
  }
  const [recodeLast, rest] = recode ? [recode, new Uint8Array(0)] : begin();
  yield recodeLast(rest, true);
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array<ArrayBuffer> {
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

function recoderFrom(encoding: string, path: string): Recoder {
  if (encoding === 'utf-8') return (chunk) => chunk;
  const decoder = new TextDecoder(encoding, { fatal: true });
  const encoder = new TextEncoder();
  return (chunk, isLast) => {
    try {
      return encoder.encode(decoder.decode(chunk, { stream: !isLast }));
    } catch (cause) {
      throw new SinterError('INVALID_FILE', `${path}: the file starts as UTF-16 but is not valid UTF-16`, { cause });
    }
  };
}
