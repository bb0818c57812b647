import { SKETCH_REGISTERS as REGISTERS } from '../../kernels/summaries.ts';

/**
 * A HyperLogLog sketch, which estimates a number of distinct values to within about 5%. Each hash picks a register by
 * its low bits, and the register keeps the longest run of leading zeros that it has seen. Sketches merge without loss.
 * One that has seen few values is shorter than its registers: it lists the used ones, in two bytes each.
 */
export type Sketch = Uint8Array;

/** The sketch that has these registers. */
export function sketchOf(registers: Uint8Array): Sketch {
  const used: number[] = [];
  for (let register = 0; register < REGISTERS; register++) {
    if (registers[register] > 0) used.push(register, 2 * registers[register] + (register >> 8));
  }
  return used.length < REGISTERS ? new Uint8Array(used) : registers;
}

function mergeInto(registers: Uint8Array, sketch: Sketch): void {
  if (sketch.length === REGISTERS) {
    for (let i = 0; i < REGISTERS; i++) if (sketch[i] > registers[i]) registers[i] = sketch[i];
    return;
  }
  for (let at = 0; at < sketch.length; at += 2) {
    const register = sketch[at] + 256 * (sketch[at + 1] & 1);
    registers[register] = Math.max(registers[register], sketch[at + 1] >> 1);
  }
}

/** About how many distinct values the sketches have seen between them. */
export function estimateDistinct(sketches: readonly Sketch[]): number {
  const merged = new Uint8Array(REGISTERS);
  for (const sketch of sketches) mergeInto(merged, sketch);
  let sum = 0;
  let unused = 0;
  for (let i = 0; i < REGISTERS; i++) {
    sum += 1 / (1 << merged[i]);
    if (merged[i] === 0) unused++;
  }
  const estimate = (0.72 * REGISTERS * REGISTERS) / sum;
  // With few values, the share of unused registers is the better guide.
  return Math.round(estimate < 2.5 * REGISTERS && unused > 0 ? REGISTERS * Math.log(REGISTERS / unused) : estimate);
}
