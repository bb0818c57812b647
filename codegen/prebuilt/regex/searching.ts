import {
  REGEX_TESTS,
  REGEXP_COUNT,
  REGEXP_EXTRACT,
  REGEXP_INSTR,
  REGEXP_SUBSTR,
} from '../../../ir/functions/patterns/regex-operations.ts';
import { Text } from '../../values/native.ts';
import { countCharacters, skipCharacters } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { matchesBackwards } from './backwards.ts';
import { captureAt, forEachMatch, hasMatch } from './matches.ts';
import { fieldOf } from './program.ts';

/** Counts the matches from a position on, but stops at the `most`, which is then the latest. */
function countMatches(site: Site, text: Text, start: I32, most: I32): I32 {
  const { code } = site;
  site.decline(start.lt(1).or(most.lt(1)));
  const [from, count] = [code.variable('from', text.address), code.variable('count', i32(0))];
  code.block('search', (done) => {
    code.when(start.gt(1), () => {
      done.jumpIf(start.sub(1).gt(site.call(countCharacters, text.address, text.length)));
      from.set(site.call(skipCharacters, text.address, text.end, start.sub(1)));
    });
    forEachMatch(site, text, from, (_, stop) => {
      count.set(count.add(1));
      stop.jumpIf(count.eq(most));
    });
  });
  return count;
}

const tests = REGEX_TESTS.map((test) =>
  implement(test, (site, [text]) => {
    site.code.when(fieldOf(site.constants, 'isReversed'), () =>
      site.return(site.call(matchesBackwards, site.constants, site.scratch, text.address, text.end)),
    );
    return hasMatch(site, text);
  }),
);

const extract = implement(REGEXP_EXTRACT, (site, [text]) => {
  const isFound = hasMatch(site, text);
  const group = captureAt(site, i32(1));
  const isEmpty = isFound.not().or(group.isAbsent);
  return new Text(select(isEmpty, text.address, group.text.address), select(isEmpty, i32(0), group.text.length));
});

const count = implement(REGEXP_COUNT, (site, [text, , start]) => countMatches(site, text, start, i32(2 ** 31 - 1)));

const substr = implement(REGEXP_SUBSTR, (site, [text, , start, nth]) => {
  site.returnNull(countMatches(site, text, start, nth).ne(nth));
  const group = captureAt(site, i32(1));
  site.returnNull(group.isAbsent);
  return group.text;
});

const instr = implement(REGEXP_INSTR, (site, [text, , start, nth, isEnd]) => {
  site.decline(isEnd.gtU(1));
  const isFound = countMatches(site, text, start, nth).eq(nth);
  const group = captureAt(site, i32(1));
  site.code.when(isFound.not().or(group.isAbsent), () => site.code.return(i32(0)));
  return site
    .call(countCharacters, text.address, select(isEnd, group.text.end, group.text.address).sub(text.address))
    .add(1);
});

export const FIRST_MATCH_FUNCTIONS = [...tests, extract];
export const COUNTING_FUNCTIONS = [count, substr, instr];
