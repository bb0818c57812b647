import { CRC, CRC_SLICE_BYTES, newCodecMemory } from '../../kernels/codecs.ts';
import { bytesAt } from './codec.ts';

/** CRC-32 starts from a remainder of all ones. These bytes have that remainder. */
const PREAMBLE = [0x62, 0xf5, 0x26, 0x92];

const scratch = newCodecMemory();

/** The checksum of gzip and of Parquet's pages, as a signed integer, which is how a page's header has it. */
export function crc32OfBytes(message: Uint8Array): number {
  const { kernels, bytes } = scratch.reserve(CRC.end);
  bytes.set(PREAMBLE, CRC.message);
  let held = PREAMBLE.length;
  for (let at = 0; at < message.length; at += CRC_SLICE_BYTES) {
    const slice = message.subarray(at, at + CRC_SLICE_BYTES);
    bytes.set(slice, CRC.message + held);
    held = kernels.fold_crc(held + slice.length);
  }
  return ~kernels.divide_crc(held);
}

/** {@link crc32OfBytes} for some bytes of a memory. */
export const crc32 = (memory: WebAssembly.Memory, from: number, length: number): number =>
  crc32OfBytes(bytesAt(memory, from, length));
