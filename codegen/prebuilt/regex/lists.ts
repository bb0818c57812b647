import {
  EXTRACT_ALL,
  EXTRACT_GROUPS,
  FIRST_GROUPS,
  SPLIT_AT_DUCKDB_MATCHES,
  SPLIT_AT_MATCHES,
} from '../../../ir/functions/lists/regex-lists.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { Text } from '../../values/native.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { widthAt } from '../characters.ts';
import { implement } from '../definition.ts';
import { appendTextElement } from '../lists/texts.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { captureAt, forEachMatch, hasMatch } from './matches.ts';
import { fieldOf } from './program.ts';

const splitting = (operation: typeof SPLIT_AT_MATCHES, isolates: boolean) =>
  implement(operation, (site, [text]) => {
    const { code } = site;
    const [output, start] = [site.output(), code.variable('start', text.address)];
    const cut = (end: I32, next: I32) => {
      appendTextElement(site, output, new Text(start, end.sub(start)));
      start.set(next);
    };
    forEachMatch(site, text, text.address, ({ address, length, end }) => {
      const isInside = address.ltU(text.end);
      code.when(length.ne(0).or(address.gtU(start).and(isInside)), () => cut(address, end));
      if (isolates)
        code.when(length.not().and(isInside), () => {
          const next = code.address('next', address.add(widthAt(address)));
          code.when(next.ltU(text.end), () => cut(next, next));
        });
    });
    cut(text.end, text.end);
    return output.finish();
  });

function appendGroup(site: Site, output: Output, position: I32): void {
  const { isAbsent, text } = captureAt(site, position);
  site.code.when(
    isAbsent,
    () => output.appendByte(HEADER.null),
    () => appendTextElement(site, output, text),
  );
}

const extractAll = implement(EXTRACT_ALL, (site, [text]) => {
  const output = site.output();
  forEachMatch(site, text, text.address, () => appendGroup(site, output, i32(1)));
  return output.finish();
});

const extractGroups = implement(EXTRACT_GROUPS, (site, [text, , , , count]) => {
  const output = site.output();
  forEachMatch(site, text, text.address, () => {
    output.appendByte(HEADER.nested);
    site.code.for('group', 0, count, 1, (group) => appendGroup(site, output, group.add(1)));
    output.appendByte(HEADER.close);
  });
  return output.finish();
});

const firstGroups = implement(FIRST_GROUPS, (site, [text]) => {
  site.returnNull(hasMatch(site, text).not());
  const output = site.output();
  site.code.for('group', 0, fieldOf(site.constants, 'capturedCount'), 1, (group) =>
    appendGroup(site, output, group.add(1)),
  );
  return output.finish();
});

export const REGEX_LISTS = [
  firstGroups,
  splitting(SPLIT_AT_MATCHES, false),
  splitting(SPLIT_AT_DUCKDB_MATCHES, true),
  extractAll,
  extractGroups,
];
