import type { Plugin } from 'rolldown';

const GETTER =
  /^Object\.defineProperty\(exports, "([\w$]+)", \{\s+enumerable: true,\s+get: function\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);$/gm;
const CONSTANT = /^(?:const|class|(?:async )?function\*?) ([\w$]+)/gm;

/**
 * Exports constants from a CommonJS chunk as plain properties. The bundler writes a getter for each, which makes every
 * use in another chunk a call, and slow until V8 has optimised it. The lines stay as many, for the source map.
 */
export const plainExports: Plugin = {
  name: 'plain-exports',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== 'chunk') continue;
      const constants = new Set([...chunk.code.matchAll(CONSTANT)].map(([, name]) => name));
      chunk.code = chunk.code.replace(GETTER, (getter, exported: string, name: string) =>
        constants.has(name) ? `exports.${exported} = ${name};${getter.replace(/[^\n]/g, '')}` : getter,
      );
    }
  },
};
