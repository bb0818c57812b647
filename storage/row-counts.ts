import { GROUP_ROWS } from '../ir/formats/encoded.ts';

/** The rows of some groups, segments or slices together. */
export const rowsIn = (parts: readonly { readonly rows: number }[]): number =>
  parts.reduce((sum, { rows }) => sum + rows, 0);

/** The columns of a group that is read from a file should take no more than these bytes, nor this share of the memory. */
const [GROUP_BYTES, GROUP_SHARE] = [2 ** 25, 1 / 32];
const FEWEST_ROWS = 64;

/** How many rows make such a group, where `rows` of them take `bytes`. */
export function rowsPerGroup(rows: number, bytes: number, memoryLimit: number): number {
  const fitting = (rows * Math.min(GROUP_BYTES, GROUP_SHARE * memoryLimit)) / bytes;
  return Math.max(FEWEST_ROWS, Math.min(GROUP_ROWS, 2 ** Math.floor(Math.log2(fitting))));
}
