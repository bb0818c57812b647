import { LIST_ELEMENTS, LIST_MEMBERS } from '../../../ir/functions/json/primitives.ts';
import { BACKSLASH, OPEN_ARRAY, OPEN_OBJECT } from '../../../ir/json/syntax.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { Text } from '../../values/native.ts';
import type { I32 } from '../../wasm/int.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { Cursor } from './cursor.ts';
import { forEachToken } from './navigation.ts';
import { equalTo, lacks } from './searching.ts';

/** JSON holds no control character that an element would have to escape. */
function appendElement(output: Output, from: I32, to: I32): void {
  output.appendByte(HEADER.text);
  output.append(new Text(from, to.sub(from)));
  output.appendByte(HEADER.close);
}

/** The list that is written for the tokens of a container. Any other value gives an empty one. */
function listed(
  site: Site,
  json: Text,
  opening: number,
  write: (output: Output, from: I32, to: I32, isKey: I32) => void,
): Text {
  const [cursor, output] = [new Cursor(site, json), site.output()];
  site.code.when(cursor.peek().eq(opening), () =>
    forEachToken(site, cursor.at, cursor.end, (...token) => write(output, ...token)),
  );
  return output.finish();
}

const elements = implement(LIST_ELEMENTS, (site, [json]) => listed(site, json, OPEN_ARRAY, appendElement));

const members = implement(LIST_MEMBERS, (site, [json]) =>
  listed(site, json, OPEN_OBJECT, (output, from, to, isKey) =>
    site.code.when(
      isKey,
      () => {
        site.decline(lacks(site.code, new Text(from, to.sub(from)), equalTo(site.code, BACKSLASH)).not());
        output.appendByte(HEADER.nested);
        appendElement(output, from.add(1), to.sub(1));
      },
      () => {
        appendElement(output, from, to);
        output.appendByte(HEADER.close);
      },
    ),
  ),
);

export const CHILDREN = [elements, members];
