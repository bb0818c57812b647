import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DOUBLE, INTEGER, VARCHAR } from '../../ir/types.ts';
import { AddressSpace } from '../../storage/memory/address-space.ts';
import { Block } from '../../storage/memory/block.ts';
import { Memory } from '../../storage/memory/memory.ts';
import { SEED } from '../property/settings.ts';
import { contentsOf, emptyTable, insert, listOf, remove } from './tables.ts';

test('ranges never overlap, and merge into one when all are freed', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 300 }), fc.option(fc.nat(), { freq: 2 })), {
    size: 'large',
  });
  const property = fc.property(steps, (list) => {
    const space = new AddressSpace();
    const taken: [start: number, size: number][] = [];
    for (const [size, victim] of list) {
      const start = space.take(size);
      expect(taken.filter(([other, length]) => other < start + size && start < other + length)).toEqual([]);
      taken.push([start, size]);
      if (victim !== null) space.give(...taken.splice(victim % taken.length, 1)[0]);
    }
    for (const range of taken) space.give(...range);
    expect(space.take(1_000_000)).toBe(0);
  });
  fc.assert(property, { seed: SEED, numRuns: 30 });
});

test('an allocation past the limit or past 4 GiB fails and takes nothing', () => {
  const limited = new Memory({ limit: 1024 });
  limited.allocate(1000);
  expect(() => limited.allocate(32)).toThrow('within the limit of 1024 bytes');
  expect(limited.usedBytes).toBe(1008);
  const memory = new Memory();
  expect(() => memory.allocate(2 ** 32)).toThrow('at most 4 GiB');
  expect(memory.allocate(1)).toBe(64);
});

test('a pinned block outlives its last owner', () => {
  const memory = new Memory();
  const block = new Block(memory, Uint8Array.of(42));
  const address = block.pin();
  block.release();
  expect([memory.bytes[address], memory.usedBytes]).toEqual([42, 16]);
  block.unpin();
  expect(memory.usedBytes).toBe(0);
  expect(() => block.pin()).toThrow('after it was freed');
});

test('a table works above the 2 GiB address', () => {
  const memory = new Memory();
  memory.allocate(3 * 2 ** 30);
  const rows = listOf(5000, (row) => [row % 7 ? row : null, row / 3, `kind ${row % 3}`, `näme ${row}`]);
  const table = remove(insert(emptyTable([INTEGER, DOUBLE, VARCHAR, VARCHAR], [], memory), rows), [0]);
  expect(table.groups[0].segments[0].block.pin()).toBeGreaterThan(2 ** 31);
  expect(contentsOf(table)).toEqual(rows.slice(1));
});

test('a host that refuses 4 GiB is asked for less, and the limit follows', () => {
  const Real = WebAssembly.Memory;
  const refusing = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function refuse(descriptor) {
    if (Number(descriptor.maximum) > 4096) throw new RangeError('could not allocate memory');
    return new Real(descriptor);
  });
  onTestFinished(() => refusing.mockRestore());
  const memory = new Memory();
  expect(memory.limit).toBeLessThan(2 ** 28);
  expect(memory.allocate(memory.limit - 16)).toBeGreaterThan(0);
  expect(() => memory.allocate(2 ** 20)).toThrow(/within the limit/);
});
