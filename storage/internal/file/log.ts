import { checksumOf } from './checksum.ts';
import { damaged } from './faults.ts';
import type { Heap } from './heap.ts';

/** The room that a checkpoint sets aside for the log. It bounds the work of recovery. */
export const LOG_BYTES = 65_536;

/** A record starts with the size of its body, and the body's checksum. */
const FRAME_BYTES = 8;

/** The commits since the last checkpoint. They lie end to end in an extent that starts as zeros. */
export class Log {
  private readonly heap: Heap;
  private count = 0;
  private end = 0;

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /**
   * Returns the bodies of the records. Only the last can have been cut off by a crash, and only if it is not
   * confirmed. It counts if its checksum matches and `isComplete` finds all that it refers to. Without that, only
   * confirmed records count: the writer may still be at work on the next.
   */
  recover(isComplete?: (body: Uint8Array) => boolean): Uint8Array[] {
    const { file, root } = this.heap;
    const { log, generation, confirmed } = root.header;
    this.heap.adopt(log);
    const bytes = new Uint8Array(log[1]);
    const view = new DataView(bytes.buffer);
    file.read(bytes, log[0]);
    const bodies: Uint8Array[] = [];
    for (let at = 0; at + FRAME_BYTES < bytes.length; ) {
      const body = bytes.subarray(at + FRAME_BYTES, at + FRAME_BYTES + view.getUint32(at, true));
      if (body.length === 0 || checksumOf(body, generation) !== view.getUint32(at + 4, true)) break;
      bodies.push(body);
      at += FRAME_BYTES + body.length;
    }
    if (bodies.length < confirmed) throw damaged(file, `record ${bodies.length + 1} of its log cannot be read`);
    if (!isComplete) bodies.length = confirmed;
    else if (bodies.length > confirmed && !isComplete(bodies[bodies.length - 1])) bodies.pop();
    this.count = bodies.length;
    this.end = bodies.reduce((end, body) => end + FRAME_BYTES + body.length, 0);
    return bodies;
  }

  hasRoomFor(body: Uint8Array): boolean {
    return this.end + FRAME_BYTES + body.length <= this.heap.root.header.log[1];
  }

  /** Makes a record durable, together with all that was written before it, or else erases it. */
  async append(body: Uint8Array): Promise<void> {
    const { file, root } = this.heap;
    const record = new Uint8Array(FRAME_BYTES + body.length);
    const view = new DataView(record.buffer);
    view.setUint32(0, body.length, true);
    view.setUint32(4, checksumOf(body, root.header.generation), true);
    record.set(body, FRAME_BYTES);
    const put = async (bytes: Uint8Array) => {
      file.write(bytes, root.header.log[0] + this.end);
      await this.heap.sync();
    };
    root.claim();
    await root.attempt(
      () => put(record),
      () => put(new Uint8Array(record.length)),
    );
    this.end += record.length;
    root.confirm(++this.count);
  }
}
