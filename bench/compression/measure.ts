import type { EncodingProposal } from '../../storage/internal/encodings/encoding.ts';
import { SegmentTarget } from '../../storage/internal/segments/target.ts';
import { withBlocks } from '../../storage/memory/block.ts';
import { Memory } from '../../storage/memory/memory.ts';
import { elapsedMs } from '../timing.ts';

/** Holds the segments that are measured apart from a database. */
export const memory = new Memory();

/** Work this short is easily interrupted, so its best time says more than its median. */
export async function nanosPerRow(rows: number, runs: number, ...contenders: (() => unknown)[]): Promise<number[]> {
  const best = contenders.map(() => Infinity);
  for (let run = 0; run < runs; run++) {
    for (const [i, work] of contenders.entries()) best[i] = Math.min(best[i], await elapsedMs(async () => work()));
  }
  return best.map((ms) => (1e6 * ms) / rows);
}

/** Writes a segment's block, and frees it. */
export function writeOut(proposal: EncodingProposal | undefined): void {
  if (!proposal) throw new Error('a format has declined the values of its benchmark');
  withBlocks(memory, (blocks) => {
    const target = new SegmentTarget(blocks);
    proposal.write(target);
    target.finish();
  });
}
