import type { Probe } from '../../../ir/pipelines/program.ts';
import { HASH, isChained, NEXT } from '../../abi/store-layout.ts';
import type { Scope } from '../../expressions/scope.ts';
import { asI32, Text } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { leaveUnlessSame } from '../keys.ts';
import { StoreRef } from '../store.ts';
import { chainHead } from './hash-join-build.ts';
import { containsSlot, hasDeadKey, probedSlot } from './key-set.ts';

/** The rows of a join store whose keys equal a probe's. */
export interface Candidates {
  /** Emits the visit of each. Code that jumps out of it and comes back carries on with the next. */
  visit(body: (record: RecordRef) => void): void;
  /** Not 0 while there may be more; absent if there is never more than one. */
  readonly remaining?: I32;
}

export function candidatesFor(probe: Probe, scope: Scope): Candidates {
  return isChained(probe.store) ? inChain(probe, scope) : atSlot(probe, scope);
}

/** The invisible join: the key is the row's position. If the scan has tested the key, nothing is left to do. */
function atSlot({ store, keys, keysPresent }: Probe, scope: Scope): Candidates {
  const { kernel } = scope;
  const records = StoreRef.of(kernel, store);
  const slot = probedSlot(scope, store, keys);
  const record = records.at(slot.mul(records.layout.size).add(records.fixed('records')));
  return {
    visit: (body) => kernel.code.when(keysPresent ? i32(1) : containsSlot(kernel, store, slot), () => body(record)),
  };
}

function inChain({ store, keys, keysPresent }: Probe, scope: Scope): Candidates {
  const { kernel } = scope;
  const { code } = kernel;
  const values = keys.map((key) => scope.value(key));
  const hash = store.layout === 'hash' ? scope.hash(keys) : undefined;
  const index = hash ?? code.let('slot', probedSlot(scope, store, keys));
  const hasChain =
    store.layout === 'ranked' && !keysPresent
      ? containsSlot(kernel, store, index)
      : hash && hasDeadKey(store, values)?.not();
  const next = code.variable(`${store.name}.next`, i32(0));
  code.when(hasChain ?? i32(1), () => next.set(chainHead(kernel, store, index).value));
  return {
    remaining: next,
    visit: (body) =>
      code.while(`chain:${store.name}`, next, () =>
        code.block('candidate', (other) => {
          kernel.countRound();
          const record = StoreRef.of(kernel, store).at(code.let(`${store.name}.row`, next));
          next.set(asI32(record.get(NEXT).native));
          if (hash && values.some(({ native }) => native instanceof Text))
            other.jumpIf(hash.ne(asI32(record.get(HASH).native)));
          if (hash) leaveUnlessSame(kernel, record, store.keys, values, other);
          body(record);
        }),
      ),
  };
}
