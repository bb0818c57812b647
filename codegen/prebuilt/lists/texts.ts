import { JOIN, SPLIT } from '../../../ir/functions/lists/primitives.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { byteAt, elementEnd, escapedLength, firstControl, readEscaped, writeEscaped } from '../../values/elements.ts';
import { Text } from '../../values/native.ts';
import { findBytes } from '../../values/text-routines.ts';
import { i32 } from '../../wasm/int.ts';
import { widthAt } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';

/** Writes a text as an element of a list. */
export function appendTextElement(site: Site, output: Output, text: Text): void {
  const { code } = site;
  const [address, length] = [code.let('part', text.address), code.let('part.length', text.length)];
  const escaped = site.call(escapedLength, address, length);
  output.reserve(escaped.add(2));
  output.put(HEADER.text);
  code.when(
    escaped.eq(length),
    () => output.append(new Text(address, length)),
    () => output.at.set(site.call(writeEscaped, output.at, address, length)),
  );
  output.put(HEADER.close);
}

const split = implement(SPLIT, (site, [text, separator]) => {
  const { code } = site;
  const output = site.output();
  const [start, end] = [code.variable('start', text.address), code.address('end', text.end)];
  const stop = code.variable('stop', end);
  code.loop('each_part', (again) => {
    code.when(
      separator.length,
      () => stop.set(site.call(findBytes, start, end, separator.address, separator.length)),
      () => {
        stop.set(i32(0));
        code.when(start.ltU(end), () => stop.set(start.add(widthAt(start))));
        code.when(stop.eq(end), () => stop.set(i32(0)));
      },
    );
    const isLast = code.let('isLast', stop.not());
    code.when(isLast, () => stop.set(end));
    appendTextElement(site, output, new Text(start, stop.sub(start)));
    start.set(stop.add(separator.length));
    again.jumpIf(isLast.not());
  });
  return output.finish();
});

const join = implement(JOIN, (site, [list, separator]) => {
  const { code } = site;
  const output = site.output();
  const [at, end] = [code.variable('at', list.address), code.address('end', list.end)];
  const gap = code.variable('gap', i32(0));
  code.while('each_element', at.ltU(end), () =>
    code.when(
      byteAt(at).eq(HEADER.null),
      () => at.set(at.add(1)),
      () => {
        output.append(new Text(separator.address, gap));
        gap.set(separator.length);
        const [first, control] = [code.address('first', at.add(1)), firstControl(code, at.add(1))];
        code.when(
          byteAt(control).eq(HEADER.close),
          () => {
            output.append(new Text(first, control.sub(first)));
            at.set(control.add(1));
          },
          () => {
            at.set(site.call(elementEnd, at));
            output.reserve(at.sub(first));
            output.at.set(site.call(readEscaped, output.at, first));
          },
        );
        site.decline(output.length.gtU(MAX_BUILT_LENGTH));
      },
    ),
  );
  return output.finish();
});

export const TEXT_LISTS = [split, join];
