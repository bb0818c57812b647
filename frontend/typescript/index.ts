// Importing this loads the TypeScript compiler, so the runtime does it only when it is needed.

export { defineFunction } from './functions/define.ts';
export { loadFunctions } from './functions/module.ts';
export { declarationOf } from './functions/signature.ts';
export { bindChain } from './queries/bind.ts';
