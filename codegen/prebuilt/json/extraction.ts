import {
  ARRAY_LENGTH,
  FIND_ELEMENT,
  FIND_MEMBER,
  FIND_PATH,
  HAS_ELEMENT,
  KIND_OF,
  PATH_STEP,
} from '../../../ir/functions/json/primitives.ts';
import { JSON_KINDS, type JsonKind, KIND_BY_START } from '../../../ir/json/cursor.ts';
import { OPEN_ARRAY, OPEN_OBJECT } from '../../../ir/json/syntax.ts';
import { Text } from '../../values/native.ts';
import { compareBytes } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit } from '../characters.ts';
import { implement } from '../definition.ts';
import { Cursor } from './cursor.ts';
import { countElements, forEachToken } from './navigation.ts';

const findPath = implement(FIND_PATH, (site, [json, , takesLast]) => {
  const { code, constants } = site;
  const cursor = new Cursor(site, json);
  const first = constants.add(4);
  code.for('step', first, first.add(memory.i32(constants).value.mul(PATH_STEP.size)), PATH_STEP.size, (step) => {
    const field = (name: keyof typeof PATH_STEP) => memory.i32(step, PATH_STEP[name]).value;
    const opening = cursor.peek();
    code.when(
      opening.eq(OPEN_OBJECT).and(field('key').ne(0)),
      () => cursor.toMember(new Text(constants.add(field('key')), field('keyLength')), takesLast),
      () => {
        site.returnNull(opening.ne(OPEN_ARRAY).or(field('hasIndex').not()));
        cursor.toElement(field('index'));
      },
    );
  });
  return cursor.value();
});

const member = implement(FIND_MEMBER, (site, [json, key, takesLast]) => {
  const cursor = new Cursor(site, json);
  site.returnNull(cursor.peek().ne(OPEN_OBJECT));
  cursor.toMember(key, takesLast);
  return cursor.value();
});

const element = implement(FIND_ELEMENT, (site, [json, index]) => {
  const cursor = new Cursor(site, json);
  site.returnNull(cursor.peek().ne(OPEN_ARRAY).or(index.to(32).to(64).ne(index)));
  cursor.toElement(index.to(32));
  return cursor.value();
});

const arrayLength = implement(ARRAY_LENGTH, (site, [json]) => {
  const cursor = new Cursor(site, json);
  site.code.when(cursor.peek().ne(OPEN_ARRAY), () => site.code.return(i32(0)));
  return site.call(countElements, cursor.at, cursor.end);
});

const hasElement = implement(HAS_ELEMENT, (site, [json, wanted]) => {
  const { code } = site;
  const cursor = new Cursor(site, json);
  code.when(cursor.peek().eq(OPEN_ARRAY), () =>
    forEachToken(site, cursor.at, cursor.end, (from, to) =>
      code.when(to.sub(from).eq(wanted.length), () =>
        code.when(site.call(compareBytes, from, wanted.address, wanted.length).not(), () => code.return(i32(1))),
      ),
    ),
  );
  return i32(0);
});

const numberOf = (kind: JsonKind = 'null'): I32 => i32(JSON_KINDS.indexOf(kind));

const kindOf = implement(KIND_OF, (site, [json]) => {
  const { code } = site;
  const cursor = new Cursor(site, json);
  const first = cursor.peek();
  for (const [start, kind] of Object.entries(KIND_BY_START))
    code.when(first.eq(byteOf(start)), () => code.return(numberOf(kind)));
  const isNegative = code.let('isNegative', first.eq(byteOf('-')));
  const { address, end } = cursor.value();
  code.for('digit', address.add(isNegative), end, 1, (at) =>
    code.when(isDigit(memory.u8(at).value).not(), () => code.return(numberOf('fraction'))),
  );
  return select(isNegative, numberOf('negative'), numberOf('natural'));
});

export const EXTRACTION = [findPath, member, element, arrayLength, hasElement, kindOf];
