/** A statement and its parameters, to be spread into a call: `` db.query(...sql`SELECT ${x}`) ``. */
export type SqlWithParameters = readonly [text: string, parameters: readonly unknown[]];

const fragments = new WeakMap<object, { strings: readonly string[]; values: readonly unknown[] }>();

/** A template tag that turns each interpolated value into a parameter. The result of another `sql` is spliced in. */
export function sql(strings: TemplateStringsArray, ...values: readonly unknown[]): SqlWithParameters {
  const parameters: unknown[] = [];
  const textOf = (parts: readonly string[], between: readonly unknown[]): string =>
    parts.reduce((text, part, at) => {
      const value = between[at - 1];
      const fragment = Array.isArray(value) && fragments.get(value);
      return `${text}${fragment ? textOf(fragment.strings, fragment.values) : `$${parameters.push(value)}`}${part}`;
    });
  // JavaScript leaves a part undefined if it holds an escape that means nothing, such as the `\1` of a pattern.
  const parts = strings.map((part, at) => part ?? strings.raw[at]);
  const statement = [textOf(parts, values), parameters] as const;
  fragments.set(statement, { strings: parts, values });
  return statement;
}
