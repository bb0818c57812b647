import { type FrameInput, INPUT_BYTES } from './run.ts';

/** The bytes of a frame, ready to be copied into memory. */
export type FrameImage = Uint8Array;

export function frameOf<R>(inputs: readonly FrameInput<R>[], run: R): FrameImage {
  const view = new DataView(new ArrayBuffer(inputs.length * INPUT_BYTES));
  fill(view, inputs, 0, inputs.length, run);
  return new Uint8Array(view.buffer);
}

function fill<R>(view: DataView, inputs: readonly FrameInput<R>[], first: number, end: number, run: R): void {
  for (let at = first; at < end; at++) {
    const input = inputs[at];
    if (input.type === 'stage') {
      const own = input.read(run);
      if (own) fill(view, inputs, at + 1, at + 1 + input.count, own);
      at += input.count;
    } else if (input.type === 'i64') view.setBigInt64(at * INPUT_BYTES, input.read(run), true);
    else if (input.type === 'f64') view.setFloat64(at * INPUT_BYTES, input.read(run), true);
    else view.setInt32(at * INPUT_BYTES, input.read(run), true);
  }
}
