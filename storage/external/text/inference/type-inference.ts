import { SinterError } from '../../../../ir/errors.ts';
import { type Datum, parseScalar } from '../../../../ir/scalar.ts';
import { excerpt } from '../../../../ir/types/invalid.ts';
import type { SqlType } from '../../../../ir/types.ts';
import { merged, type Shape } from '../../json/shape.ts';
import { type Reading, spelledOption } from './reading.ts';
import { AS_ADDRESS, AS_TEXT } from './readings.ts';

/** A text that two readings take for different values. */
export interface Ambiguity {
  readonly text: string;
  /** The first reading of each convention. */
  readonly rivals: readonly Reading[];
}

/** What a guess has learnt, in a form that another thread can take up. */
export interface InferenceState {
  /** The positions of the remaining readings among those at the start. */
  readonly kept: readonly number[];
  readonly isEmpty: boolean;
  readonly ambiguousText: string | undefined;
  readonly shape?: Shape;
}

/**
 * What is known of how a column is spelled: the readings that no text has ruled out. The first of them is in use.
 * They only ever become fewer, which is why reading a file again and again comes to an end.
 */
export class TypeInference {
  /** The text that ruled out the last type but VARCHAR, after others had fitted it. */
  misfit: string | undefined;
  /** The text that made the column text, even if it was the first. */
  witness: string | undefined;
  /** Stands until a later text rules out all but one of the rivals. */
  ambiguity: Ambiguity | undefined;
  /** What the values of a JSON file have had in them. */
  shape: Shape;
  private isEmpty = true;
  private readings: readonly Reading[];
  /** Those among which the column had to choose. */
  readonly conventions: readonly string[];

  constructor(
    private readonly candidates: readonly Reading[],
    readonly declared: SqlType | undefined,
  ) {
    this.readings = candidates;
    this.conventions = [...new Set(candidates.flatMap(({ convention }) => convention?.value ?? []))];
  }

  /** A column with no value at all is text. */
  get reading(): Reading {
    return this.isEmpty && !this.declared ? AS_TEXT : this.readings[0];
  }

  /** Whether a text that fits the reading in use may still tell something. */
  get isOpen(): boolean {
    return this.isEmpty || this.ambiguity !== undefined || this.reading === AS_ADDRESS;
  }

  get knowledge(): InferenceState {
    const kept = this.readings.map((reading) => this.candidates.indexOf(reading));
    return { kept, isEmpty: this.isEmpty, ambiguousText: this.ambiguity?.text, shape: this.shape };
  }

  set knowledge({ kept, isEmpty, ambiguousText, shape }: InferenceState) {
    this.shape = shape;
    this.readings = kept.map((position) => this.candidates[position]);
    this.isEmpty = isEmpty;
    this.ambiguity = ambiguousText === undefined ? undefined : this.ambiguityOver(ambiguousText);
  }

  /** Adds what another guess at the same column has found. */
  learnFrom(other: TypeInference): void {
    const [own, { kept, isEmpty, ambiguousText }] = [this.knowledge, other.knowledge];
    this.knowledge = {
      kept: own.kept.filter((position) => kept.includes(position)),
      isEmpty: own.isEmpty && isEmpty,
      ambiguousText: ambiguousText ?? own.ambiguousText,
      shape: merged(own.shape, other.shape),
    };
    this.misfit ??= other.misfit;
    this.witness ??= other.witness;
  }

  /** Rules out the readings that a text does not fit, and gives its value under the first that remains. */
  read(text: string): Datum {
    const values = this.readings.map((reading) => reading.read(text));
    const value = values.find((each) => each !== undefined);
    if (value === undefined) throw this.refusal(text);
    if (values.includes(undefined)) {
      this.keep((_, i) => values[i] !== undefined);
      if (this.readings[0] === AS_TEXT) this.witness = text;
      if (!this.isEmpty && this.reading === AS_TEXT) this.misfit = text;
    }
    this.isEmpty = false;
    if (this.reading.convention) this.ambiguity ??= this.ambiguityOver(text);
    return value;
  }

  keep(isKept: (reading: Reading, index: number) => boolean): void {
    this.readings = this.readings.filter(isKept);
    this.ambiguity &&= this.ambiguityOver(this.ambiguity.text);
  }

  /** The convention that the column follows, if its texts have ruled out the other. */
  provenConvention(): string | undefined {
    const value = this.reading.convention?.value;
    const isProven = this.readings.every(({ convention }) => !convention || convention.value === value);
    return isProven && !this.isEmpty && this.conventions.length > 1 ? value : undefined;
  }

  private ambiguityOver(text: string): Ambiguity | undefined {
    const [first] = this.readings;
    const rival = this.readings.find(({ convention }) => convention && convention.value !== first.convention?.value);
    if (!rival || !first.convention) return undefined;
    const agree = Object.is(Number(first.read(text)), Number(rival.read(text))) || !/[-/.,]\d/.test(text.slice(1));
    return agree ? undefined : { text, rivals: [first, rival] };
  }

  /** A cast has the best words for what is wrong with a text, unless only the column's other texts forbid it. */
  private refusal(text: string): SinterError {
    const { type, convention } = this.readings[0];
    parseScalar(type, text);
    const advice = convention ? `, which follows ${spelledOption(convention)}` : '';
    return new SinterError('INVALID_VALUE', `${excerpt(text)} is spelled unlike the rest of the column${advice}`);
  }
}
