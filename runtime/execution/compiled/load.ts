// Here Binaryen starts as it is imported. The Node build has no top-level `await`, and puts a module in this one's place.
export const importCompiler = () => import('./engine.ts');
