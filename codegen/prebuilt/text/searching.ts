import { REPLACE } from '../../../ir/functions/text/editing.ts';
import { CONTAINS, SPLIT_PART, STRPOS } from '../../../ir/functions/text/slicing.ts';
import { Text } from '../../values/native.ts';
import { countCharacters, eachOccurrence } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { declineIfLong } from './limits.ts';

/** What `answer` makes of the first occurrence, or 0. An empty part gives 1. */
function search({ code }: Site, text: Text, part: Text, answer: (place: I32) => I32): I32 {
  code.when(part.length.not(), () => code.return(i32(1)));
  eachOccurrence(code, text, part, (place) => code.return(answer(place)));
  return i32(0);
}

const contains = implement(CONTAINS, (site, [text, part]) => search(site, text, part, () => i32(1)));

const strpos = implement(STRPOS, (site, [text, part]) =>
  search(site, text, part, (place) => site.call(countCharacters, text.address, place.sub(text.address)).add(1)),
);

/** Visits the range before each separator, and returns what is left. An empty separator occurs nowhere. */
function eachField({ code }: Site, text: Text, separator: Text, visit: (field: Text) => void): Text {
  const start = code.variable('field', text.address);
  code.when(separator.length, () =>
    eachOccurrence(code, text, separator, (place) =>
      code.when(place.geU(start), () => {
        visit(new Text(start, place.sub(start)));
        start.set(place.add(separator.length));
      }),
    ),
  );
  return new Text(start, text.end.sub(start));
}

const splitPart = implement(SPLIT_PART, (site, [text, separator, position]) => {
  const { code } = site;
  site.decline(position.not());
  const before = code.variable('before', position.sub(1));
  // Separators may overlap, so they are always found from the start.
  code.when(position.lt(0), () => {
    before.set(position.add(1));
    eachField(site, text, separator, () => before.set(before.add(1)));
  });
  const rest = eachField(site, text, separator, (field) => {
    code.when(before.not(), () => site.return(field));
    before.set(before.sub(1));
  });
  return new Text(select(before, text.address, rest.address), select(before, i32(0), rest.length));
});

const replace = implement(REPLACE, (site, [text, from, to]) => {
  declineIfLong(site, text);
  const output = site.output();
  const rest = eachField(site, text, from, (field) => {
    output.append(field);
    output.append(to);
  });
  site.code.when(rest.address.eq(text.address), () => site.return(text));
  output.append(rest);
  declineIfLong(site, new Text(output.start, output.length));
  return output.finish();
});

export const SEARCHING_FUNCTIONS = [contains, strpos, splitPart, replace];
