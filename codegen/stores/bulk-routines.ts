import { GROUP_ENTRY_BYTES } from '../abi/store-layout.ts';
import { i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';

// Work on a store that does not depend on its layout. A typed array over shared memory would do it an element at a time.

export const copy = routine('copy', ['from', 'to', 'bytes'], (code, [from, to, bytes]) => {
  code.copyBytes(to, from, bytes);
  return i32(0);
});

/** Clears whole words of 8 bytes, since code may read the last bytes as part of one. */
export const zero = routine('zero', ['address', 'bytes'], (code, [address, bytes]) => {
  code.emit((m) => m.memory.fill(address.build(m), i32(0).build(m), bytes.add(7).and(-8).build(m)));
  return i32(0);
});

/** Adds one key set to another. Both have been cleared by `zero`, and so end in whole words. */
export const unite = routine('unite', ['from', 'to', 'bytes'], (code, [from, to, bytes]) => {
  code.for('word', 0, bytes, 8, (at) => {
    const word = memory.i64(to.add(at));
    code.store(word, word.value.or(memory.i64(from.add(at)).value));
  });
  return i32(0);
});

/** Enters some of a grouping's directory in a larger one. Entries start with their hashes, so no record is read. */
export const rehash = routine('rehash', ['from', 'bytes', 'to', 'shift'], (code, [from, bytes, to, shift]) => {
  const lastPlace = code.let('lastPlace', i32(-1).shrU(shift));
  code.for('entry', from, code.let('end', from.add(bytes)), GROUP_ENTRY_BYTES, (entry) => {
    const tag = code.let('tag', memory.i32(entry).value);
    code.when(tag, () => {
      const place = code.variable('place', tag.shrU(shift));
      const target = to.add(place.mul(GROUP_ENTRY_BYTES));
      code.while('each_taken', memory.i32(target).value, () => place.set(place.add(1).and(lastPlace)));
      code.store(memory.i64(target), memory.i64(entry).value);
    });
  });
  return i32(0);
});
