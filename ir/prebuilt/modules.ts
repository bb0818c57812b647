import { SET_PREFIX } from './abi.ts';
import { binaryOf, type PrebuiltSet } from './binaries.ts';
import { compileForMemory } from './compile.ts';

const binaries = new Map<PrebuiltSet, string>();
const compiled = new Map<string, WebAssembly.Module>();

/** A set's code for one kind of memory. All databases use the same, and so does every thread. */
export function prebuiltModule(set: PrebuiltSet, isShared: boolean): WebAssembly.Module {
  const key = `${set} ${isShared}`;
  const binary = binaries.get(set) ?? binaryOf(set);
  binaries.set(set, binary);
  const module = compiled.get(key) ?? compileForMemory(binary, isShared);
  compiled.set(key, module);
  return module;
}

/** Some sets, by the names under which a query imports them. */
export type ImportedSets = ReadonlyMap<string, WebAssembly.Module>;

export function setsImportedBy(query: WebAssembly.Module, isShared: boolean): ImportedSets {
  const names = WebAssembly.Module.imports(query).flatMap(({ module }) =>
    module.startsWith(SET_PREFIX) ? module : [],
  );
  return new Map(names.map((name) => [name, prebuiltModule(name.slice(SET_PREFIX.length) as PrebuiltSet, isShared)]));
}

/** A query's imports, with instances of some sets that have the query's own memory and host. */
export function withSets(imports: WebAssembly.Imports, sets: ImportedSets): WebAssembly.Imports {
  const instances = [...sets].map(([name, module]) => [name, new WebAssembly.Instance(module, imports).exports]);
  return { ...imports, ...Object.fromEntries(instances) };
}
