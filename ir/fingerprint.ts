const identities = new WeakMap<object, number>();
let identityCount = 0;

/** A number that stands for this very object in a fingerprint. */
export function identityOf(object: object): number {
  const number = identities.get(object) ?? identityCount++;
  identities.set(object, number);
  return number;
}

/** FNV-1a over a text's code units. */
export function hashOfText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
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
    if (Array.isArray(value)) for (const element of value) write(element);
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

const BY_VALUE: FingerprintRules = {
  hasIdentity: () => true,
  essenceOf(object) {
    if (object instanceof Date) return { time: object.getTime() };
    if (object instanceof Map) return { entries: [...object] };
    return object instanceof Uint8Array ? { bytes: object.join() } : { fields: Object.entries(object) };
  },
};

/** A key for whatever a caller may give as a parameter. */
export const spelledByValue = (value: unknown): string => fingerprintOf(value, BY_VALUE).key;
