import { archive } from './archive.ts';
import browser from './browser.ts';
import { bytecode } from './bytecode.ts';
import { code, declarations } from './node.ts';
import { notices } from './notices.ts';
import { playground } from './playground.ts';
import { tools } from './tools.ts';

export default [
  { ...code, plugins: [code.plugins, archive, notices, bytecode] },
  declarations,
  ...tools,
  ...browser,
  playground,
];
