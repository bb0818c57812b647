import type { DefinedFunction } from '../../../frontend/typescript/functions/define.ts';
import type { FunctionSignature, ModuleOptions } from '../../../frontend/typescript/functions/signature.ts';
import type { AnyFunction } from '../../../frontend/typescript/sources.ts';
import { foldName } from '../../../ir/catalog.ts';
import { invalidArgument, SinterError } from '../../../ir/errors.ts';
import type { FunctionEntry } from '../../../ir/functions/definition.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { checkOptions, MODULE_RULES, SIGNATURE_RULES } from '../../option-rules.ts';
import type { Platform } from '../../platform/platform.ts';

/** Loads the TypeScript front end, and with it the compiler. */
export const frontEnd = () => import('../../../frontend/typescript/index.ts');

const noteOn = ({ name, note }: DefinedFunction): string => `function ${name}: ${note}`;

/** The entries for one statement. Each that it calls adds a note on how it runs. */
export function entriesOf(functions: readonly DefinedFunction[], notes: Set<string>): Map<string, FunctionEntry> {
  const entryOf = (defined: DefinedFunction): FunctionEntry => {
    const { name, note, overload } = defined;
    const build: typeof overload.build = (args, context) => {
      notes.add(noteOn(defined));
      return overload.build(args, context);
    };
    return {
      kind: 'scalar',
      names: [name],
      description: note,
      example: ['', ''],
      overloads: [{ ...overload, build }],
    };
  };
  return new Map(functions.map((defined) => [foldName(defined.name), entryOf(defined)]));
}

/** The functions that a database's user has defined. They last until it is closed. */
export class UserFunctions {
  readonly #defined = new Map<string, DefinedFunction>();
  /** Grows with each definition. */
  version = 0;

  async define(name: string, signature: FunctionSignature, implementation: AnyFunction): Promise<void> {
    if (typeof name !== 'string' || name === '') throw invalidArgument('a function needs a name');
    checkOptions(signature, SIGNATURE_RULES);
    if (typeof implementation !== 'function') throw invalidArgument('the implementation must be a function');
    const { declarationOf, defineFunction } = await frontEnd();
    this.#add([defineFunction(declarationOf(name, signature), implementation)]);
  }

  async load(path: string, options: ModuleOptions, { requireFrom }: Platform): Promise<string[]> {
    if (typeof path !== 'string') throw invalidArgument('the path of a module must be a string');
    checkOptions(options, MODULE_RULES);
    if (!requireFrom) throw new SinterError('UNSUPPORTED', 'loading a module of functions needs Node.js');
    const functions = (await frontEnd()).loadFunctions(path, requireFrom, options);
    this.#add(functions);
    return functions.map(({ name }) => name);
  }

  entries(notes: Set<string>): Map<string, FunctionEntry> {
    return entriesOf([...this.#defined.values()], notes);
  }

  /** Those that a statement calls, by the notes that its binding has left. */
  notedIn(notes: ReadonlySet<string>): DefinedFunction[] {
    return [...this.#defined.values()].filter((defined) => notes.has(noteOn(defined)));
  }

  #add(functions: readonly DefinedFunction[]): void {
    const names = functions.map(({ name }) => foldName(name));
    const isReserved = (name: string) => FUNCTIONS.has(name) && !FUNCTIONS.get(name)?.replaceable;
    const taken = names.find((name, at) => isReserved(name) || names.indexOf(name) < at);
    if (taken) throw new SinterError('DUPLICATE_NAME', `there already is a function "${taken}"`);
    for (const [at, defined] of functions.entries()) this.#defined.set(names[at], defined);
    this.version++;
  }
}
