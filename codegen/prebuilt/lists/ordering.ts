import { CHECK_ENTRIES, REVERSE, SORT } from '../../../ir/functions/lists/primitives.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { byteAt, countElements, elementEnd } from '../../values/elements.ts';
import { Text } from '../../values/native.ts';
import { compareBytes } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

/** The address and the length of an element. */
const SPAN_BYTES = 8;

const spanAt = (address: I32): Text => new Text(memory.i32(address).value, memory.i32(address, 4).value);

/** Lists the spans of the elements in temporary memory, with as much room again behind them. */
function spansOf(site: Site, list: Text): { spans: I32; size: I32 } {
  const { code } = site;
  const size = code.let('size', site.call(countElements, list.address, list.end).mul(SPAN_BYTES));
  const spans = site.temporary(size.mul(2));
  const at = code.variable('at', list.address);
  code.for('span', 0, size, SPAN_BYTES, (offset) => {
    const end = site.call(elementEnd, at);
    code.store(memory.i32(spans.add(offset)), at);
    code.store(memory.i32(spans.add(offset), 4), end.sub(at));
    at.set(end);
  });
  return { spans, size };
}

/** No element is the start of another, so the length of the shorter one decides. */
const orderOf = (site: Site, a: Text, b: Text): I32 =>
  site.call(compareBytes, a.address, b.address, a.length.min(b.length));

/** A merge sort from the bottom up, between the two halves of the room. Returns the half that holds the result. */
function mergeSort(code: Code, spans: I32, size: I32, isAfter: (a: Text, b: Text) => I32): I32 {
  const [from, to] = [code.variable('from', spans), code.variable('to', spans.add(size))];
  const [run, start] = [code.variable('run', i32(SPAN_BYTES)), code.variable('start', i32(0))];
  code.while('each_pass', run.ltU(size), () => {
    start.set(i32(0));
    code.while('each_pair', start.ltU(size), () => {
      const middle = code.address('middle', start.add(run).min(size));
      const end = code.address('end', middle.add(run).min(size));
      const [left, right] = [code.variable('left', start), code.variable('right', middle)];
      code.for('merged', start, end, SPAN_BYTES, (merged) => {
        const takesRight = code.variable('takesRight', left.eq(middle));
        code.when(left.ltU(middle).and(right.ltU(end)), () =>
          takesRight.set(isAfter(spanAt(from.add(left)), spanAt(from.add(right)))),
        );
        code.store(memory.i64(to.add(merged)), memory.i64(from.add(select<I32>(takesRight, right, left))).value);
        right.set(right.add(takesRight.mul(SPAN_BYTES)));
        left.set(left.add(takesRight.not().mul(SPAN_BYTES)));
      });
      start.set(end);
    });
    const sorted = code.address('sorted', to);
    to.set(from);
    from.set(sorted);
    run.set(run.mul(2));
  });
  return from;
}

const sort = implement(SORT, (site, [list, isDescending, hasNullsFirst, dropsRepeats]) => {
  const { code } = site;
  const { spans, size } = spansOf(site, list);
  const sorted = mergeSort(code, spans, size, (a, b) => {
    const hasNull = byteAt(a.address).eq(HEADER.null).or(byteAt(b.address).eq(HEADER.null));
    const order = orderOf(site, a, b);
    return select(select(hasNull, hasNullsFirst, isDescending), order.lt(0), order.gt(0));
  });
  const output = site.output();
  code.for('span', 0, size, SPAN_BYTES, (offset) =>
    code.block('written', (skip) => {
      const element = spanAt(sorted.add(offset));
      code.when(dropsRepeats.and(offset.ne(0)), () =>
        skip.jumpIf(orderOf(site, element, spanAt(sorted.add(offset).sub(SPAN_BYTES))).not()),
      );
      output.append(element);
    }),
  );
  return output.finish();
});

const reverse = implement(REVERSE, (site, [list]) => {
  const { spans, size } = spansOf(site, list);
  const output = site.output();
  site.code.for('span', 0, size, SPAN_BYTES, (offset) =>
    output.append(spanAt(spans.add(size.sub(offset)).sub(SPAN_BYTES))),
  );
  return output.finish();
});

/** Sorted, entries with one key lie side by side. */
const checkEntries = implement(CHECK_ENTRIES, (site, [entries]) => {
  const { code } = site;
  const { spans, size } = spansOf(site, entries);
  const sorted = mergeSort(code, spans, size, (a, b) => orderOf(site, a, b).gt(0));
  code.for('span', 0, size, SPAN_BYTES, (offset) => {
    const entry = code.address('entry', spanAt(sorted.add(offset)).address);
    site.decline(byteAt(entry).eq(HEADER.null));
    site.decline(byteAt(entry.add(1)).eq(HEADER.null));
    const upToValue = new Text(entry, site.call(elementEnd, entry.add(1)).sub(entry));
    code.when(offset, () => site.decline(orderOf(site, upToValue, spanAt(sorted.add(offset).sub(SPAN_BYTES))).not()));
  });
  return entries;
});

export const ORDERING = [sort, reverse, checkEntries];
