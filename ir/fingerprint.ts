const identities = new WeakMap<object, number>();
let identityCount = 0;

/** A number that stands for this very object in a fingerprint. */
export function identityOf(object: object): number {
  const number = identities.get(object) ?? identityCount++;
  identities.set(object, number);
  return number;
}

/** What tells one tree of plain data from another. */
export interface Fingerprint {
  readonly key: string;
  /** The objects that have an identity, in an order that is the same for all trees of that key. */
  readonly parts: readonly object[];
}

export interface FingerprintRules {
  /** Whether it matters that two references lead to the same object. */
  hasIdentity(object: object): boolean;
  /** What of an object counts. */
  essenceOf(object: object): object;
}

/** Spells a tree out as a string, for use as the key of a cache. */
export function fingerprintOf(root: unknown, { hasIdentity, essenceOf }: FingerprintRules): Fingerprint {
  const numbers = new Map<object, number>();
  let key = '';
  const write = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) {
      const text = Object.is(value, -0) ? '-0' : String(value);
      key += `${(typeof value)[0]}${text.length}:${text}`;
      return;
    }
    const known = numbers.get(value);
    if (known !== undefined) {
      key += `#${known},`;
      return;
    }
    key += '(';
    if (Array.isArray(value)) value.forEach(write);
    else {
      if (hasIdentity(value)) numbers.set(value, numbers.size);
      for (const [name, field] of Object.entries(essenceOf(value))) {
        key += name;
        write(field);
      }
    }
    key += ')';
  };
  write(root);
  return { key, parts: [...numbers.keys()] };
}
