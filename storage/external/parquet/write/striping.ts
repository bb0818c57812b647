import { SinterError } from '../../../../ir/errors.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { elementEnd, HEADER, readElement } from '../../../../ir/types/nested/packed.ts';
import { descriptionOf, elementTypeOf, isNested, type SqlType } from '../../../../ir/types.ts';

/** A field of the schema that is written. Lists and maps have the three levels that the format prescribes. */
export interface WrittenField {
  readonly name: string;
  readonly repetition: 'OPTIONAL' | 'REQUIRED' | 'REPEATED';
  /** That of a leaf. */
  readonly type?: SqlType;
  readonly annotation?: 'LIST' | 'MAP';
  readonly children: readonly WrittenField[];
}

export function writtenField(name: string, type: SqlType): WrittenField {
  const field = { name, repetition: 'OPTIONAL' } as const;
  if (!isNested(type)) return { ...field, type, children: [] };
  if (type.kind === 'struct') {
    if (type.fields.length === 0) throw new SinterError('UNSUPPORTED', 'Parquet has no struct without fields');
    return {
      ...field,
      children: type.fields.map((each, i) => writtenField(each.name || `element${i + 1}`, each.type)),
    };
  }
  if (type.kind === 'list') {
    const children = [writtenField('element', type.element)];
    return { ...field, annotation: 'LIST', children: [{ name: 'list', repetition: 'REPEATED', children }] };
  }
  const [key, value] = writtenField('', elementTypeOf(type)).children;
  const children = [{ ...key, repetition: 'REQUIRED' } as const, value];
  return { ...field, annotation: 'MAP', children: [{ name: 'key_value', repetition: 'REPEATED', children }] };
}

/** The entries of one leaf: the levels of each, and the values of those that have the highest definition. */
export interface Stripe {
  readonly type: SqlType;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
  readonly definitions: number[];
  readonly repetitions: number[];
  readonly values: Scalar[];
}

/** Takes the element that starts at a place, and returns its end. */
type Striper = (packed: string, start: number, repetition: number) => number;

/** `definition` and `depth` count the fields above this one that are not required, and that are repeated. */
function striperOf(field: WrittenField, definition: number, depth: number, all: Stripe[]): Striper {
  const [first, own] = [all.length, definition + Number(field.repetition !== 'REQUIRED')];
  let stripes: readonly Stripe[] = [];
  const mark = (level: number, repetition: number): void => {
    for (const stripe of stripes) {
      stripe.definitions.push(level);
      stripe.repetitions.push(repetition);
    }
  };
  const fieldsOf = (children: readonly WrittenField[], level: number, repeats: number): Striper => {
    const stripers = children.map((child) => striperOf(child, level, repeats, all));
    return (packed, start, repetition) =>
      stripers.reduce((at, stripe) => stripe(packed, at, repetition), start + 1) + 1;
  };
  let present: Striper;
  if (field.type) {
    const [{ physical }, values]: [ReturnType<typeof descriptionOf>, Scalar[]] = [descriptionOf(field.type), []];
    all.push({ type: field.type, maxDefinition: own, maxRepetition: depth, definitions: [], repetitions: [], values });
    present = (packed, start, repetition) => {
      const end = elementEnd(packed, start);
      values.push(readElement(physical, packed, start, end));
      mark(own, repetition);
      return end;
    };
  } else if (field.annotation) {
    const { children } = field.children[0];
    const element =
      field.annotation === 'MAP'
        ? fieldsOf(children, own + 1, depth + 1)
        : striperOf(children[0], own + 1, depth + 1, all);
    present = (packed, start, repetition) => {
      let at = start + 1;
      if (packed.charCodeAt(at) === HEADER.close) mark(own, repetition);
      while (packed.charCodeAt(at) !== HEADER.close)
        at = element(packed, at, at === start + 1 ? repetition : depth + 1);
      return at + 1;
    };
  } else present = fieldsOf(field.children, own, depth);
  stripes = all.slice(first);
  return (packed, start, repetition) => {
    if (packed.charCodeAt(start) !== HEADER.null) return present(packed, start, repetition);
    if (field.repetition === 'REQUIRED') throw new SinterError('INVALID_VALUE', 'the key of a map must not be NULL');
    mark(definition, repetition);
    return start + 1;
  };
}

/** Takes nested values apart into their leaves, as Dremel does. */
export function stripesOf(type: SqlType, elements: Iterable<string>): Stripe[] {
  const stripes: Stripe[] = [];
  const stripe = striperOf(writtenField('', type), 0, 0, stripes);
  for (const element of elements) stripe(element, 0, 0);
  return stripes;
}
