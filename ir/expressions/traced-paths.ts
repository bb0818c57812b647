import type { Literal } from './expression.ts';
import { isTraced } from './parameter-trace.ts';

/** These fields of plans and programs hold no expression. */
const OPAQUE_FIELDS = new Set(['table', 'dictionary', 'type', 'column', 'operation', 'accumulator', 'rows', 'domain']);

/** Where the traced literals of some plain data lie. It walks any fields, so that it need not know each kind of node. */
export class TracedPaths {
  /** For each object from which a traced literal can be reached, the fields that lead there. Children come first. */
  readonly #paths = new Map<object, readonly string[]>();

  constructor(root: object) {
    this.#find(root, new Set());
  }

  leadsToLiteral(value: object): boolean {
    return this.#paths.has(value) || isTraced(value);
  }

  /** Copies just the objects on the paths, with other literals at their ends. Gives what stands for an original. */
  copyWith(literals: ReadonlyMap<object, Literal>): <T extends object>(original: T) => T {
    const copies = new Map<object, object>(literals);
    for (const [original, fields] of this.#paths) {
      const copy = Array.isArray(original) ? [...original] : { ...original };
      for (const field of fields) Reflect.set(copy, field, copies.get(Reflect.get(original, field)));
      copies.set(original, copy);
    }
    return <T extends object>(original: T) => (copies.get(original) as T | undefined) ?? original;
  }

  #find(value: unknown, seen: Set<object>): boolean {
    if (typeof value !== 'object' || value === null) return false;
    if (isTraced(value)) return true;
    if (!seen.has(value) && (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)) {
      seen.add(value);
      const fields = Object.keys(value).filter(
        (field) => !OPAQUE_FIELDS.has(field) && this.#find(Reflect.get(value, field), seen),
      );
      if (fields.length > 0) this.#paths.set(value, fields);
    }
    return this.#paths.has(value);
  }
}
