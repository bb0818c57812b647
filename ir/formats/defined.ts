import type { FormatDescription } from './description.ts';

/**
 * The kind of a format that a user has defined: its name, and then its whole description, as in
 * `simple9<{"arrangement":"suppressed",…}>`. A name means something only in one database, until it is defined again.
 * A kind means the same on every thread and in every cache, so it is what columns and segments hold.
 */
export type DefinedKind<A = FormatDescription['arrangement']> = `${string}<{"arrangement":"${A & string}"${string}>`;

/** Finds the kinds in a cascade that is spelt with them. */
export const DEFINED_KINDS = /\w+<[^>]*>/g;

/** A name and its description, which has been through `checkDefinition`. */
export interface FormatDefinition {
  readonly name: string;
  readonly description: FormatDescription;
}

export const isDefined = (kind: string): kind is DefinedKind => kind.endsWith('>');

export const kindOf = ({ name, description }: FormatDefinition) =>
  `${name}<${JSON.stringify(description)}>` as DefinedKind;

/** What users call a format of any kind. */
export const nameOf = (kind: string): string => (isDefined(kind) ? kind.slice(0, kind.indexOf('<')) : kind);

export const definitionOf = (kind: DefinedKind): FormatDefinition => ({
  name: nameOf(kind),
  description: JSON.parse(kind.slice(kind.indexOf('<') + 1, -1)),
});
