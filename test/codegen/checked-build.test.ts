import { expect, test } from 'vitest';
import { checkAccesses } from '../../codegen/checked-build.ts';
import { i32, i64 } from '../../codegen/wasm/int.ts';
import { memory as cells } from '../../codegen/wasm/memory.ts';
import { ModuleBuilder } from '../../codegen/wasm/module.ts';
import { CheckedMemory } from '../../storage/memory/checked-memory.ts';

const STRAYED = /strayed from its allocation/;

/** Checked functions of a pointer and an offset. */
function checkedCode(memory) {
  const [builder, host] = [new ModuleBuilder(memory.shared, false), new Map()];
  checkAccesses(builder, host);
  const bodies = {
    load: (code, [base, at]) => cells.i64(code.address('sum', at.add(base))).value.to(32),
    store: (code, [base, at]) => void code.store(cells.i64(base.add(at)), i64(1)),
    walk: (code, [base, bytes]) =>
      void code.for('at', base, base.add(bytes), 4096, (at) => code.store(cells.u8(at), i32(1))),
    copy: (code, [base, bytes]) => void code.copyBytes(base, base, bytes),
  };
  for (const [name, body] of Object.entries(bodies)) builder.export(builder.define(name, ['base', 'at'], body));
  const imports = Object.fromEntries([...host].map(([name, call]) => [name, (site) => call(undefined, site)]));
  const module = new WebAssembly.Module(builder.binary());
  builder.dispose();
  return new WebAssembly.Instance(module, { env: { memory: memory.wasm }, host: imports }).exports as Record<
    keyof typeof bodies,
    (base: number, at: number) => number
  >;
}

test('a load must start inside its allocation, and a store must end there too', () => {
  const memory = new CheckedMemory();
  const { load, store, copy } = checkedCode(memory);
  const base = memory.allocate(20);
  store(base, 12);
  expect(load(base, 12)).toBe(1);
  load(base, 19);
  copy(base, 20);
  expect(() => load(base, 20)).toThrow('a load of 8 bytes at offset 0 in load');
  for (const stray of [() => load(base, -1), () => store(base, 13), () => store(0, 0), () => copy(base, 21)])
    expect(stray).toThrow(STRAYED);
});

test('an access that lands in another allocation has strayed', () => {
  const memory = new CheckedMemory();
  const { load, walk } = checkedCode(memory);
  const [own, other] = [memory.allocate(100), memory.allocate(100_000)];
  load(other, 8);
  expect(() => load(own, other + 8 - own)).toThrow(STRAYED);
  expect(() => walk(own, 50_000)).toThrow(STRAYED);
});

test('the bounds follow padding, resizing and freeing', () => {
  const memory = new CheckedMemory();
  const { load, store } = checkedCode(memory);
  const [padded, base] = [memory.allocatePadded(16), memory.allocate(16)];
  load(padded, 100);
  expect(() => store(padded, 16)).toThrow(STRAYED);
  expect(memory.resize(base, 5000)).toBe(true);
  store(base, 4000);
  expect(memory.resize(base, 1000)).toBe(true);
  expect(() => load(base, 4000)).toThrow(STRAYED);
  memory.free(base);
  expect(() => load(base, 0)).toThrow(STRAYED);
});
