import { invalidArgument, type SinterError } from '../../errors.ts';

const shown = (value: unknown): string => (typeof value === 'string' ? `"${value}"` : String(value));

/** An object of a description, which a caller in plain JavaScript may have filled with anything. */
export class Fields {
  private readonly format: string;
  /** The way to this object, such as `tokenizer.`. */
  private readonly path: string;
  private readonly values: ReadonlyMap<string, unknown>;

  constructor(format: string, object: unknown, path = '') {
    this.format = format;
    this.path = path;
    if (typeof object !== 'object' || object === null || Array.isArray(object))
      throw this.fault(`${path.slice(0, -1) || 'the description'} must be an object`);
    this.values = new Map(Object.entries(object).filter(([, value]) => value !== undefined));
  }

  fault(cause: string): SinterError {
    return invalidArgument(`format "${this.format}": ${cause}`);
  }

  /** Refuses all other fields. */
  only(names: readonly string[]): this {
    const other = [...this.values.keys()].find((name) => !names.includes(name));
    if (other === undefined) return this;
    const known = names.length > 0 ? `the fields here are ${names.join(', ')}` : 'there are no fields here';
    throw this.fault(`unknown field "${this.path}${other}"; ${known}`);
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  object(name: string): Fields {
    return new Fields(this.format, this.values.get(name), `${this.path}${name}.`);
  }

  /** `condition` says when the choices are so few, as in "with a word". */
  oneOf<const T>(name: string, choices: readonly T[], condition?: string): T {
    const value = this.values.get(name);
    const choice = choices.find((each) => each === value);
    if (choice !== undefined) return choice;
    const wanted = `${choices.length > 1 ? 'one of ' : ''}${choices.map(shown).join(', ')}`;
    const given = typeof value === 'object' || value === undefined ? '' : `, not ${shown(value)}`;
    throw this.fault(`${condition ? `${condition}, ` : ''}${this.path}${name} must be ${wanted}${given}`);
  }

  flag(name: string): boolean {
    return this.has(name) && this.oneOf(name, [true, false]);
  }

  /** A copy of an array that is not empty, and whose items are all `wanted`. */
  list<T>(name: string, wanted: string, accepts: (item: unknown) => item is T): T[] {
    const value = this.values.get(name);
    const items: unknown[] = Array.isArray(value) ? Array.from(value) : [];
    if (items.length > 0 && items.every(accepts)) return items;
    throw this.fault(`${this.path}${name} must be an array of ${wanted}`);
  }
}
