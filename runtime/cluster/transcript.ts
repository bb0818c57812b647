import { type ErrorCode, internalError, SinterError } from '../../ir/errors.ts';
import { spelledByValue } from '../../ir/fingerprint.ts';
import { isPlainObject } from '../../ir/nested.ts';

/** Stands for a function, or for an object that is more than data. */
interface Handle {
  readonly $handle: number;
  readonly isFunction: boolean;
}

type Answer = { readonly value: unknown } | { readonly code: ErrorCode; readonly message: string };

/** Each question that was put to some objects, and its answer. It is plain data. */
export type Answers = Map<string, Answer>;

/** Copies data with other objects in the place of some. What holds none of those stays the very same. */
export function replacing(replacement: (object: object, owner: unknown) => unknown): (value: unknown) => unknown {
  const known = new WeakMap<object, unknown>();
  function copy(value: object): unknown {
    if (!Array.isArray(value) && !isPlainObject(value) && !(value instanceof Map || value instanceof Set)) return value;
    const before: unknown[] = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
    const after = before.map((part) => visit(part, value));
    if (after.every((part, at) => Object.is(part, before[at]))) return value;
    if (value instanceof Map) return new Map(after as [unknown, unknown][]);
    if (value instanceof Set) return new Set(after);
    return Array.isArray(value) ? after : Object.fromEntries(Object.keys(value).map((key, at) => [key, after[at]]));
  }
  function visit(value: unknown, owner?: unknown): unknown {
    if (typeof value === 'function') return replacement(value, owner) ?? value;
    if (typeof value !== 'object' || value === null) return value;
    if (!known.has(value)) known.set(value, replacement(value, owner) ?? copy(value));
    return known.get(value);
  }
  return (value) => visit(value);
}

const isData = (object: object): boolean =>
  Array.isArray(object) ||
  isPlainObject(object) ||
  ArrayBuffer.isView(object) ||
  [Date, Map, Set].some((kind) => object instanceof kind);

/**
 * Lets an executor come to the driver's plan. A plan holds closures, so it cannot be sent. But planning is a pure
 * function of the statement, and of what it learns from the catalog, the files' footers and the clock. The driver plans
 * against stand-ins for those, which write down each question and its answer, and an executor against stand-ins that
 * look the answers up. So it needs neither the driver's tables nor the footers of other tasks' files.
 */
export class Transcript<Root> {
  readonly root: Root;
  readonly #originals: object[] = [];
  readonly #handles = new Map<unknown, Handle>();
  readonly #standIns = new Map<number, object>();
  #isComplete = false;

  /** With `original` it records its answers, and otherwise replays them. A stand-in lacks the members that are hidden. */
  constructor(
    readonly answers: Answers,
    private readonly original?: Root,
    private readonly isHidden: (object: object, member: string) => boolean = () => false,
  ) {
    this.root = this.#ask('root', () => original) as Root;
  }

  /** Ends a recording. From now on a stand-in only passes questions on. */
  complete(): void {
    this.#isComplete = true;
  }

  /** What a stand-in of a recording stands for. */
  originalOf<T>(value: T): T {
    const handle = this.#handles.get(value);
    return handle ? (this.#originals[handle.$handle] as T) : value;
  }

  #ask(question: string, find: () => unknown): unknown {
    if (this.#isComplete) return find();
    if (this.original && !this.answers.has(question)) {
      try {
        this.answers.set(question, { value: this.#withHandles(find()) });
      } catch (error) {
        if (!(error instanceof SinterError)) throw error;
        this.answers.set(question, { code: error.code, message: error.message });
      }
    }
    const answer = this.answers.get(question);
    if (!answer) throw internalError('an executor has planned the statement in another way than the driver');
    if ('code' in answer) throw new SinterError(answer.code, answer.message);
    return this.#withStandIns(answer.value);
  }

  #handleFor(original: object): Handle {
    return { $handle: this.#originals.push(original) - 1, isFunction: typeof original === 'function' };
  }

  readonly #withHandles = replacing((object, owner) =>
    isData(object) ? undefined : this.#handleFor(typeof object === 'function' ? object.bind(owner) : object),
  );

  readonly #withStandIns = replacing((object) =>
    '$handle' in object ? this.#standInFor(object as Handle) : undefined,
  );

  #standInFor(handle: Handle): object {
    const number = handle.$handle;
    const original = this.#originals[number];
    const call = (...args: unknown[]) =>
      this.#ask(`${number}(${spelledByValue(args.map((arg) => this.#handles.get(arg) ?? arg))})`, () =>
        (original as (...args: unknown[]) => unknown)(...args.map((arg) => this.originalOf(arg))),
      );
    const member = (name: string) => {
      const value: unknown = this.isHidden(original, name) ? undefined : Reflect.get(original, name);
      return typeof value === 'function' ? value.bind(original) : value;
    };
    const members: ProxyHandler<object> = {
      get: (_, name) => (typeof name === 'string' ? this.#ask(`${number}.${name}`, () => member(name)) : undefined),
      has: (_, name) => this.#ask(`${number} has ${String(name)}`, () => name in original) === true,
    };
    const standIn = this.#standIns.get(number) ?? (handle.isFunction ? call : new Proxy({}, members));
    this.#standIns.set(number, standIn);
    this.#handles.set(standIn, handle);
    return standIn;
  }
}
