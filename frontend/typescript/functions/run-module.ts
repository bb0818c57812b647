import ts from 'typescript';
import { SinterError } from '../../../ir/errors.ts';

/** Gives the host's `require` for a file. */
export type Requirer = (file: string) => (specifier: string) => unknown;

type Exports = Record<string, unknown>;

const AS_COMMONJS = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS };

/** Runs a module, and gives its exports. The program's own files are transpiled; packages are left to the host. */
export function runModule(root: ts.SourceFile, program: ts.Program, requirer: Requirer): Exports {
  const loaded = new Map<ts.SourceFile, { exports: Exports }>();

  function ownFile(specifier: string, { fileName }: ts.SourceFile): ts.SourceFile | undefined {
    const { resolvedModule } = ts.resolveModuleName(specifier, fileName, program.getCompilerOptions(), ts.sys);
    if (!resolvedModule || resolvedModule.isExternalLibraryImport) return undefined;
    const file = program.getSourceFile(resolvedModule.resolvedFileName);
    return file?.isDeclarationFile || file?.fileName.endsWith('.json') ? undefined : file;
  }

  function run(file: ts.SourceFile): Exports {
    const known = loaded.get(file);
    if (known) return known.exports;
    checkSyntax(file, program);
    const module = { exports: {} };
    loaded.set(file, module);
    const require = (specifier: string) => {
      const own = ownFile(specifier, file);
      return own ? run(own) : requirer(file.fileName)(specifier);
    };
    const { outputText } = ts.transpileModule(file.text, { compilerOptions: AS_COMMONJS });
    new Function('module', 'exports', 'require', outputText)(module, module.exports, require);
    return module.exports;
  }

  try {
    return run(root);
  } catch (cause) {
    if (cause instanceof SinterError) throw cause;
    throw new SinterError('FUNCTION_FAILED', `loading ${root.fileName} threw ${cause}`, { cause });
  }
}

function checkSyntax(file: ts.SourceFile, program: ts.Program): void {
  const [fault] = program.getSyntacticDiagnostics(file);
  if (!fault) return;
  const { line, character } = file.getLineAndCharacterOfPosition(fault.start);
  const message = ts.flattenDiagnosticMessageText(fault.messageText, ' ');
  throw new SinterError('INVALID_FILE', `${file.fileName}:${line + 1}:${character + 1}: ${message}`);
}
