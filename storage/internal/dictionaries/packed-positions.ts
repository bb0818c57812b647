// A list of ascending positions is stored as the gaps between them. A gap is a sum of bytes, which the first one
// below 255 ends. Most take one byte, and a list is never longer than its positions plus 1/255 of the last.

const GOES_ON = 255;

/** Lists end to end, and where each starts. */
export function packPositions(lists: readonly Int32Array[]): { bytes: Uint8Array; offsets: number[] } {
  const most = lists.reduce((sum, list) => sum + list.length + Math.ceil(list[list.length - 1] / GOES_ON), 0);
  const bytes = new Uint8Array(most);
  let size = 0;
  const offsets = lists.map((list) => {
    const offset = size;
    size = pack(list, bytes, offset);
    return offset;
  });
  return { bytes: bytes.subarray(0, size), offsets };
}

function pack(list: Int32Array, bytes: Uint8Array, offset: number): number {
  let end = offset;
  for (let at = 0, previous = 0; at < list.length; previous = list[at++]) {
    let gap = list[at] - previous;
    for (; gap >= GOES_ON; gap -= GOES_ON) bytes[end++] = GOES_ON;
    bytes[end++] = gap;
  }
  return end;
}

export function unpackPositions(bytes: Uint8Array, offset: number, count: number): Int32Array {
  const list = new Int32Array(count);
  for (let at = 0, next = offset, position = 0; at < count; next++) {
    position += bytes[next];
    if (bytes[next] !== GOES_ON) list[at++] = position;
  }
  return list;
}
